local M = {}

--- Neovim's completion replaces only what lies before the cursor. The server names the rest of the word.
function M.remove_tail()
  local item = vim.v.completed_item
  local tail = vim.tbl_get(item, 'user_data', 'nvim', 'lsp', 'completion_item', 'data', 'tail')
  if type(tail) ~= 'string' or vim.v.event.reason == 'cancel' then
    return
  end
  local row, column = unpack(vim.api.nvim_win_get_cursor(0))
  if vim.startswith(vim.api.nvim_get_current_line():sub(column + 1), tail) then
    vim.api.nvim_buf_set_text(0, row - 1, column, row - 1, column + #tail, {})
  end
end

return M
