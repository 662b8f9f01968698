vim.bo.commentstring = '# %s'
vim.bo.comments = ':#'
vim.bo.expandtab = true
vim.bo.shiftwidth = 2
-- A prime is part of a name.
vim.opt_local.iskeyword:append("'")

vim.api.nvim_buf_create_user_command(0, 'TssVerdicts', function()
  require('tss').verdicts()
end, { desc = 'Show the verdicts, and open their proofs' })

vim.api.nvim_buf_create_user_command(0, 'TssStep', function(command)
  require('tss').step(command.args, command.range > 0)
end, { nargs = '?', range = true, desc = 'List the transitions of a typed or selected term' })

vim.api.nvim_buf_create_user_command(0, 'TssRun', function(command)
  require('tss').run(command.args, command.range > 0)
end, { nargs = '?', range = true, desc = 'Run a typed or selected term until no transition is left' })

vim.api.nvim_buf_create_user_command(0, 'TssVerify', function()
  require('tss').verify()
end, { desc = 'Have Coq verify the checked verdicts' })

vim.api.nvim_buf_create_user_command(0, 'TssStart', function()
  require('tss.server').start()
end, { desc = 'Start the language server' })

if vim.fn.has('nvim-0.11') == 1 then
  local buffer = vim.api.nvim_get_current_buf()
  require('tss.buffers').prepare(buffer)
  require('tss.server').watch(buffer)
  require('tss.floats').keep_words_whole()
  vim.api.nvim_create_autocmd('CompleteDone', {
    group = vim.api.nvim_create_augroup('tss.completion.' .. buffer, {}),
    buffer = buffer,
    callback = require('tss.completion').remove_tail,
  })
end

vim.b.undo_ftplugin = 'setlocal commentstring< comments< expandtab< shiftwidth< iskeyword<'
  .. ' | delcommand -buffer TssVerdicts | delcommand -buffer TssStep | delcommand -buffer TssRun'
  .. ' | delcommand -buffer TssVerify | delcommand -buffer TssStart'
