-- Types into real Neovim. Run by test_neovim.py, with the plugin, a folder and the tutorial's text as arguments.
local plugin, folder, tutorial = arg[1], arg[2], table.concat(vim.fn.readfile(arg[3]), '\n')
vim.opt.runtimepath:prepend(plugin)
vim.cmd('filetype plugin indent on | syntax on | runtime! plugin/tss.lua ftdetect/tss.lua')
vim.fn.chdir(folder)

local function wait(what, condition)
  assert(vim.wait(30000, condition, 20), 'timed out waiting for ' .. what)
end

local function same(found, expected)
  assert(vim.deep_equal(found, expected), ('expected:\n%s\nfound:\n%s'):format(vim.inspect(expected), vim.inspect(found)))
end

local function text()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, false), '\n')
end

local function set_text(new)
  vim.api.nvim_buf_set_lines(0, 0, -1, false, vim.split(new, '\n'))
end

local function press(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), 'tx', false)
end

local function typed(keys)
  set_text('')
  press('i' .. keys:gsub('\n', '<CR>') .. '<Esc>')
  return text()
end

local function unindented(lines)
  return (lines:gsub('\n +', '\n'))
end

local function shows(buffer, piece)
  wait(piece, function()
    return vim.iter(vim.diagnostic.get(buffer)):any(function(found)
      return found.message:find(piece, 1, true) ~= nil
    end)
  end)
end

local function is_clean()
  wait('a clean buffer', function()
    return #vim.diagnostic.get(0) == 0
  end)
end

local function unnamed(content)
  vim.cmd('hide enew')
  set_text(content)
  vim.bo.filetype = 'tss'
  return vim.api.nvim_get_current_buf()
end

-- Unnamed buffers are checked, each on its own, and can be fixed.
local other = unnamed('rule A: 0 --> first')
local buffer = unnamed('const stop\nrule A: 0 --> sotp')
shows(other, '`first`')
shows(buffer, '`sotp`')
vim.api.nvim_win_set_cursor(0, { 2, 15 })
vim.lsp.buf.code_action({
  apply = true,
  filter = function(action)
    return vim.startswith(action.title, 'Change to `stop`')
  end,
})
is_clean()
same(text(), 'const stop\nrule A: 0 --> stop')

-- They are written as any unnamed buffer is, and the server follows them to the file.
local was_written, complaint = pcall(vim.cmd.write)
assert(not was_written and complaint:find('E32') and vim.bo.modified, complaint)
vim.fn.writefile({ 'var x' }, 'base.tss')
was_written, complaint = pcall(vim.cmd.write, 'base.tss')
assert(not was_written and complaint:find('E13') and vim.fn.readfile('base.tss')[1] == 'var x', complaint)
set_text('import "base.tss"\nrule A: 0 --> x')
shows(buffer, 'not saved')
vim.cmd('silent write name.tss')
same({ vim.fn.expand('%'), vim.bo.modified, vim.api.nvim_get_current_buf() }, { 'name.tss', false, buffer })
shows(buffer, 'nothing determines')
set_text('import "base.tss"\nrule A: x --> x')
vim.cmd('silent write')
is_clean()
same(vim.fn.readfile('name.tss')[2], 'rule A: x --> x')
vim.cmd('silent file renamed.tss')
set_text('import "base.tss"\nrule A: x --> second')
shows(buffer, '`second`')

local saved_as = unnamed('rule A: 0 --> fourth')
shows(saved_as, '`fourth`')
vim.cmd('silent saveas saved-as.tss')
set_text('rule A: 0 --> fifth')
shows(saved_as, '`fifth`')

unnamed('const sixth')
vim.cmd('new | wincmd p | silent wq quit.tss')
same({ vim.fn.readfile('quit.tss'), #vim.api.nvim_list_wins() }, { { 'const sixth' }, 1 })

-- So it does if the name is what first gives the buffer its type.
vim.cmd('hide enew')
set_text('rule A: 0 --> third')
vim.cmd('silent write plain.tss')
shows(0, '`third`')
set_text('var x\nrule A: 0 --> x')
vim.cmd('silent write')
shows(0, 'nothing determines')

-- Colours follow an imported file.
local function colour_of_x(type)
  wait(type, function()
    vim.cmd.redraw()
    return vim.tbl_get(vim.lsp.semantic_tokens.get_at_pos(0, 1, 8) or {}, 1, 'type') == type
  end)
end
set_text('import "base.tss"\nrule A: x --> x')
colour_of_x('variable')
vim.fn.writefile({ 'const x' }, 'base.tss')
colour_of_x('enumMember')

-- Outside any project, rename reaches an importer that is not open.
vim.fn.writefile({ 'import "base.tss"', 'rule B: x --> 0' }, 'unopened.tss')
vim.cmd('bwipeout! ' .. buffer)
vim.api.nvim_win_set_cursor(0, { 2, 8 })
vim.lsp.buf.rename('stop')
wait('the rename', function()
  return vim.fn.getbufline('unopened.tss', 2)[1] == 'rule B: stop --> 0'
end)

-- The second argument is marked, whatever comes before it in the label.
set_text('op "⟨ _ , _ ⟩"\nrule A: ⟨0, 1⟩ --> 0')
vim.api.nvim_win_set_cursor(0, { 2, #'rule A: ⟨0, ' })
local client = vim.lsp.get_clients({ bufnr = 0 })[1]
local position = vim.lsp.util.make_position_params(0, client.offset_encoding)
local help = client:request_sync('textDocument/signatureHelp', position, 30000, vim.api.nvim_get_current_buf()).result
local _, marked = vim.lsp.util.convert_signature_help_to_markdown_lines(help, 'tss', { '(', ',' })
same({ marked[2], marked[4] }, { #'⟨ _ , ', #'⟨ _ , _' })

-- Completion replaces the whole word. The server answers while Insert mode waits for keys.
set_text('const skip_all\nrule A: 0 --> skip_zzz')
vim.api.nvim_win_set_cursor(0, { 2, #'rule A: 0 --> skip_' })
vim.keymap.set('i', '<F2>', function()
  wait('the menu', function()
    return vim.fn.pumvisible() == 1 or vim.api.nvim_get_current_line():find('skip_all') ~= nil
  end)
end)
press('i<C-x><C-o><F2><C-y><Esc>')
same(text(), 'const skip_all\nrule A: 0 --> skip_all')

-- The tutorial comes out right. If its indentation is typed as well, only the rules' bodies lie deeper.
same(typed(unindented(tutorial)), tutorial)
same((typed(tutorial):gsub('\n +', '\n  ')), tutorial)
local awkward = [[
var x, op
rule Axiom:
  f(x) --a--> x
rule Keyword:
  op --a--> x'
  ---
  f(op) --a-->
  x'
  where a != b
# A comment.
rule Short: x --a--> x
rule Unfinished:
  x --a--> x
check image-finite]]
same(typed(unindented(awkward)), awkward)
set_text((awkward:gsub('\n', '\n      ')))
press('gg=G')
same(text(), awkward)

-- Grammars, judgements and equations find their places, and so do formulas that begin with those words.
local sorted = [[
param n in int
var e in Exp
sort Exp ::= n
  | e1 + e2 [left 10]
judgement e --> e'
define twice(e) =
  e + e
rule 1-Add: n1 + n2 --> n where n = n1 + n2
rule Left:
  e1 --> e1'
  ---
  e1 + e2 --> e1' + e2
check deterministic]]
local older = 'const sort, define\nrule A:\n  sort --> define\n  ---\n  define --> sort'
local function group_at(line, column)
  return vim.fn.synIDattr(vim.fn.synID(line, column, true), 'name')
end
same(typed(unindented(older)), older)
same({ group_at(3, 3), group_at(5, 3) }, { '', '' })
same(typed(unindented(sorted)), sorted)
same(
  { group_at(3, 1), group_at(3, 10), group_at(5, 1), group_at(6, 1), group_at(8, 6), group_at(13, 7) },
  { 'tssDeclaration', 'tssOperator', 'tssDeclaration', 'tssDeclaration', 'tssRuleName', 'tssProperty' }
)
vim.cmd('TssRun twice(1 + 2) + 0')
wait('the run', function()
  return vim.bo.buftype == 'nofile'
end)
same(vim.fn.getline(1), '3 + (1 + 2) + 0')
vim.cmd.close()

-- Binders have their colours, and the verdicts' window gives both derivations against determinism.
set_text([[
set Var
param x in Var
var e in Exp
sort Exp ::= x | e1 e2 [left 20]
  | λx.e [level 10, binds x in e]
judgement e --> e'
rule Beta: (λx.e) e' --> e[e'/x]
rule Eta: λx.e x --> e where x ♯ e, fn(e) = {}
rule Under:
  e --> e'
  ---
  λx.e --> λx.e'
rule Right:
  e --> e'
  ---
  e1 e --> e1 e'
check deterministic]])
local function group_of(line, piece)
  return group_at(line, (vim.fn.getline(line):find(piece, 1, true)))
end
same({ group_of(5, 'binds'), group_of(8, '♯'), group_of(8, 'fn') }, { 'tssKeyword', 'tssOperator', 'tssBuiltIn' })
vim.cmd('TssVerdicts')
wait('the verdicts', function()
  return vim.bo.buftype == 'nofile'
end)
assert(vim.startswith(text(), '✗ deterministic: fails'), text())
vim.cmd('normal \r')
assert(text():find('both derivations:.*%[%a+%]\n\n.*%[%a+%]'), text())
same(group_at(vim.fn.search('^✗ deterministic'), 1), 'DiagnosticError')
print('all steps passed')
