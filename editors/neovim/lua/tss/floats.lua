-- Neovim 0.11 wraps hovers and diagnostics at the last column, even inside a word. Over a .tss buffer they break at spaces.
local M = {}

local function rewrap(source)
  local float = vim.api.nvim_buf_is_valid(source) and vim.b[source].lsp_floating_preview
  if not float or not vim.api.nvim_win_is_valid(float) or vim.wo[float].linebreak then
    return
  end
  local before = vim.api.nvim_win_text_height(float, {}).all
  vim.wo[float].linebreak = true
  local added = vim.api.nvim_win_text_height(float, {}).all - before
  if added > 0 then
    vim.api.nvim_win_set_height(float, vim.api.nvim_win_get_height(float) + added)
  end
end

function M.keep_words_whole()
  vim.api.nvim_create_autocmd('WinNew', {
    group = vim.api.nvim_create_augroup('tss.floats', {}),
    callback = vim.schedule_wrap(function()
      if vim.bo.filetype == 'tss' then
        rewrap(vim.api.nvim_get_current_buf())
      end
    end),
  })
end

return M
