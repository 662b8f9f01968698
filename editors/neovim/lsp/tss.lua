return {
  cmd = { 'tss', 'lsp' },
  filetypes = { 'tss' },
  root_markers = { '.git' },
  settings = { tss = { checkOnType = false, inlayHints = false } },
  commands = {
    ['tss.showVerdicts'] = function()
      require('tss').verdicts()
    end,
    ['tss.verifyWithCoq'] = function()
      require('tss').verify()
    end,
    ['tss.showLatex'] = function(command)
      require('tss').latex(command.arguments[2])
    end,
  },
  handlers = {
    -- Neovim 0.11 leaves it to plugins to fetch code lenses; the server says when there are new verdicts.
    ['tss/checked'] = function(_, result)
      local buffer = vim.uri_to_bufnr(result.uri)
      if vim.api.nvim_buf_is_loaded(buffer) then
        vim.lsp.codelens.refresh({ bufnr = buffer })
        if not result.pending then
          vim.api.nvim_exec_autocmds('User', { pattern = 'TssChecked', data = buffer, modeline = false })
        end
      end
    end,
  },
  init_options = { verdictNotifications = true },
  on_exit = function()
    vim.schedule(require('tss.server').report_exit)
  end,
  on_attach = function(client, buffer)
    if vim.tbl_get(client.settings, 'tss', 'inlayHints') then
      vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
    end
  end,
}
