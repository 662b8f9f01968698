if vim.fn.has('nvim-0.11') == 1 and vim.g.tss_enable ~= false then
  vim.lsp.enable('tss')
end
