-- Types a sorted calculus with three slips into real Neovim, and takes the first fix for each.
local plugin, folder = arg[1], arg[2]
local here = vim.fs.dirname(vim.fs.abspath(arg[0]))
vim.opt.runtimepath:prepend(plugin)
vim.cmd('filetype plugin indent on | syntax on | runtime! plugin/tss.lua ftdetect/tss.lua')
vim.fn.chdir(folder)

local function read(name)
  return table.concat(vim.fn.readfile(here .. '/' .. name), '\n')
end

local function text()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, false), '\n')
end

local function wait(what, condition)
  assert(vim.wait(60000, condition, 20), 'timed out waiting for ' .. what .. ' in\n' .. text())
end

vim.ui.select = function(items, _, chosen)
  chosen(items[1], 1)
end

vim.cmd('edit first.tss')
local keys = read('three-slips.txt'):gsub('\n +', '\n'):gsub('\n', '<CR>')
vim.api.nvim_feedkeys(vim.keycode('i' .. keys .. '<Esc>'), 'tx', false)
assert(text() == read('three-slips.txt'), text())

for _, code in ipairs({ 'syntax', 'undeclared-name', 'source-dependence' }) do
  vim.cmd('silent write')
  local slip
  wait(code, function()
    slip = vim.iter(vim.diagnostic.get(0)):find(function(found)
      return found.code == code
    end)
    return slip ~= nil
  end)
  local before = text()
  vim.api.nvim_win_set_cursor(0, { slip.lnum + 1, slip.col })
  vim.lsp.buf.code_action({ context = { only = { 'quickfix' } } })
  wait('the fix', function()
    return text() ~= before
  end)
end

assert(text() == read('three-slips-mended.txt'), text())
vim.cmd('silent write')
wait('a clean buffer', function()
  return #vim.diagnostic.get(0) == 0
end)
print('all steps passed')
