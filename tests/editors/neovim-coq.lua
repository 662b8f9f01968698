-- Drives :TssVerify in real Neovim. Run by test_neovim.py, with the plugin and the examples as arguments.
local plugin, examples = arg[1], arg[2]
vim.opt.runtimepath:prepend(plugin)
vim.cmd('filetype plugin on | syntax on | runtime! plugin/tss.lua ftdetect/tss.lua')

-- The server's PATH is one folder, where Coq is first missing, then a script that never ends, and then real.
local folder = vim.fs.dirname(plugin) .. '/bin'
local coqc, process_file = folder .. '/coqc', folder .. '/process'
vim.fn.mkdir(folder)
vim.lsp.config('tss', { cmd = { vim.fn.exepath('tss'), 'lsp' }, cmd_env = { PATH = folder } })

local function wait(what, condition)
  assert(vim.wait(90000, condition, 20), 'timed out waiting for ' .. what)
end

local function text()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, false), '\n')
end

local function shows(piece)
  vim.wait(90000, function()
    return text():find(piece, 1, true) ~= nil
  end, 20)
  assert(text():find(piece, 1, true), ('%q is not in:\n%s'):format(piece, text()))
end

local function open(file)
  vim.cmd.edit(vim.fn.fnameescape(examples .. '/' .. file))
  wait('the server', function()
    return #vim.lsp.get_clients({ bufnr = 0 }) > 0
  end)
  return vim.api.nvim_get_current_buf()
end

--- Starts the script, and then expects the action to end it.
local function stops_coq(action)
  vim.fn.delete(process_file)
  vim.cmd.TssVerify()
  shows('Coq is checking the proofs… 50%')
  local process = tonumber(vim.fn.readfile(process_file)[1])
  assert(vim.wo.winbar:find('q cancel') and vim.uv.kill(process, 0) == 0)
  action()
  wait('the end of Coq', function()
    return vim.uv.kill(process, 0) ~= 0
  end)
end

local source = open('paper/free-label.tss')
vim.cmd.TssVerify()
shows('Coq is not installed')
vim.cmd.normal('q')

vim.fn.writefile({
  '#!/bin/sh',
  'PATH=/usr/bin:/bin',
  'echo $$ > ' .. vim.fn.shellescape(process_file),
  'echo "Chars 0 - $(($(wc -c < Verdicts.v) / 2 + 1)) [Qed.]"',
  'exec sleep 120',
}, coqc)
vim.fn.setfperm(coqc, 'rwx------')
stops_coq(function()
  vim.cmd.normal('q')
end)
-- For the server, a new name closes the file.
stops_coq(function()
  vim.api.nvim_buf_call(source, function()
    vim.cmd('silent saveas ' .. vim.fn.fnameescape(examples .. '/renamed.tss'))
  end)
end)
shows('It was cancelled')
vim.cmd.wincmd('p')

vim.fn.writefile({
  '#!/bin/sh',
  ('PATH=%s exec coqc "$@"'):format(vim.fn.shellescape(vim.env.PATH)),
}, coqc)
vim.api.nvim_buf_set_lines(source, -1, -1, false, { 'check source-finite' })
vim.api.nvim_win_set_cursor(0, { 7, 0 })
vim.lsp.buf.code_action({ apply = true, context = { only = { 'source.coq' } } })
shows('Coq certified 3 of 3 verdicts.')
assert(#vim.api.nvim_list_wins() == 2, 'the earlier window is still open')
shows('✓ finite-branching of default: fails\n  certified as `default_not_finite_branching`, with no axioms')
vim.api.nvim_buf_set_lines(source, -1, -1, false, { 'rule Broken:' })
wait('the mark', function()
  return vim.wo.winbar:find('Stale') ~= nil
end)
vim.cmd.normal(vim.keycode('<CR>'))
shows('Theorem default_source_finite')
assert(vim.bo.filetype == 'coq' and vim.api.nvim_buf_get_name(0) == '')
vim.cmd('quit | close')

vim.cmd.TssVerify()
shows('The file has errors')
vim.cmd('close | silent write')

open('calculi/lambda.tss')
vim.cmd.TssVerify()
shows('? finite-branching of default: holds\n  not certified, because the file has binders')
print('all steps passed')
