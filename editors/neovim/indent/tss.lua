if vim.b.did_indent then
  return
end
vim.b.did_indent = 1

-- A line finds its place once its first word, an arrow or a bar shows what it is.
local keys = { 'o', 'O', '!^F', '0=where', '0=---', '0|', '<>>' }
for _, keyword in ipairs(require('tss.indent').keywords) do
  table.insert(keys, ('0=%s '):format(keyword))
end
vim.bo.indentkeys = table.concat(keys, ',')
vim.bo.indentexpr = "v:lua.require'tss.indent'.of_line(v:lnum)"
vim.b.undo_indent = 'setlocal indentexpr< indentkeys<'
