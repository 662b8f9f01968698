-- Drives real Neovim with the plugin. Run by test_neovim.py, with the plugin and the examples as arguments.
local plugin, examples = arg[1], arg[2]
vim.opt.runtimepath:prepend(plugin)
vim.cmd('filetype plugin on | syntax on | runtime! plugin/tss.lua ftdetect/tss.lua')

local function wait(what, condition)
  assert(vim.wait(30000, condition, 20), 'timed out waiting for ' .. what)
end

local function diagnostic(code)
  return vim.iter(vim.diagnostic.get(0)):find(function(found)
    return found.code == code
  end)
end

local function text_of(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), '\n')
end

local function expect(text, piece)
  assert(text:find(piece, 1, true), ('%q is not in:\n%s'):format(piece, text))
end

--- Opens a file, and leaves the cursor on the diagnostic, which must underline the given text.
local function open(file, code, line, underlined)
  vim.cmd.edit(vim.fn.fnameescape(examples .. '/' .. file))
  wait(code, function()
    return diagnostic(code) ~= nil
  end)
  local found = diagnostic(code)
  local marked = vim.api.nvim_buf_get_text(0, found.lnum, found.col, found.end_lnum, found.end_col, {})[1]
  assert(found.lnum + 1 == line and marked == underlined, vim.inspect({ found, marked }))
  vim.api.nvim_win_set_cursor(0, { line, found.col })
end

--- The text of the window that the action opens.
local function shown_by(action)
  local before = vim.api.nvim_list_wins()
  action()
  wait('a window', function()
    return #vim.api.nvim_list_wins() > #before
  end)
  local window = vim.iter(vim.api.nvim_list_wins()):find(function(id)
    return not vim.list_contains(before, id)
  end)
  local text = text_of(vim.api.nvim_win_get_buf(window))
  vim.api.nvim_win_close(window, true)
  return text
end

local function act(title)
  vim.lsp.buf.code_action({
    apply = true,
    filter = function(action)
      return vim.startswith(action.title, title)
    end,
  })
end

open('paper/infinite-s-type.tss', 'infinite-s-type', 11, 'i')
assert(vim.bo.filetype == 'tss' and vim.bo.commentstring == '# %s')
assert(vim.fn.synIDattr(vim.fn.synID(9, 5, 1), 'name') == 'tssArrow')
vim.api.nvim_win_set_cursor(0, { 8, 5 })
expect(shown_by(vim.lsp.buf.hover), '⟨f(x), {x ↦ {(l(1), y)}}⟩')
expect(shown_by(function()
  act('Show the LaTeX')
end), '\\inferrule*[lab={\\tssRuleF}')

open('paper/non-uniform-targets.tss', 'non-uniform-target', 9, 'y_{i}')
act('Rename')
wait('the fix', function()
  return text_of(0):find('g^{i}(y)', 1, true) ~= nil
end)
vim.cmd('silent write')
wait('the check', function()
  return diagnostic('infinite-s-type') ~= nil and diagnostic('non-uniform-target') == nil
end)

open('paper/free-label.tss', 'source-dependence', 5, 'y')
local function lens()
  return vim.tbl_get(vim.lsp.codelens.get(0), 1, 'command', 'title')
end
wait('the lens', function()
  return lens() == '✗ fails'
end)
expect(shown_by(vim.cmd.TssVerdicts), 'consequents-finite')
act('Replace `y` with `x`')
wait('the fix', function()
  return text_of(0):find('--x-->', 1, true) ~= nil
end)
vim.cmd('silent write')
wait('a clean file', function()
  return lens() == '✓ holds' and #vim.diagnostic.get(0) == 0
end)
expect(shown_by(function()
  vim.cmd('TssStep f(7)')
end), 'f(7) --7--> f(7)')

local function press(keys, piece)
  vim.cmd.normal(vim.keycode(keys))
  wait(piece, function()
    return text_of(0):find(piece, 1, true) ~= nil
  end)
end

-- The verdict window opens an argument, and is marked while the file has edits that are not checked.
local source = vim.api.nvim_get_current_buf()
press(':TssVerdicts<CR>', 'Not checked')
assert(vim.startswith(text_of(0), '✓ finite-branching: holds') and not text_of(0):find('✗'), text_of(0))
for _, line in ipairs(vim.api.nvim_buf_get_lines(0, 0, -1, false)) do
  assert(vim.fn.strdisplaywidth(line) <= 80, line)
end
press('<CR>', '- D1 to D6: ')
press('<BS>', 'finitely many sources for each label')
vim.api.nvim_buf_set_lines(source, -1, -1, false, { 'check label-finite' })
wait('the mark', function()
  return vim.wo.winbar:find('Stale') ~= nil
end)
vim.api.nvim_buf_call(source, function()
  vim.cmd('silent write')
end)
wait('new verdicts', function()
  return text_of(0):find('✓ label-finite', 1, true) ~= nil and not vim.wo.winbar:find('Stale')
end)
vim.cmd.normal('q')

press(':TssStep f(7)<CR>', 'f(7) --7--> f(7)')
press('<CR>', '# 1. f(7) --7--> f(7)')
press('<CR>', '# 2. f(7) --7--> f(7)')
press('<BS>', '# 1. ')
assert(not text_of(0):find('# 2. ', 1, true))
vim.cmd.normal('q')

vim.api.nvim_win_set_cursor(0, { 7, 8 })
vim.lsp.buf.hover()
wait('a hover that keeps words whole', function()
  return vim.b.lsp_floating_preview ~= nil and vim.wo[vim.b.lsp_floating_preview].linebreak
end)
vim.api.nvim_win_close(vim.b.lsp_floating_preview, true)

-- A server that has stopped, or is not installed, says so until it is started.
local function says(piece)
  return vim.iter(vim.diagnostic.get(0)):any(function(found)
    return found.message:find(piece, 1, true) ~= nil
  end)
end
vim.lsp.get_clients({ name = 'tss' })[1]:stop()
wait('the warning', function()
  return says('Start it with :TssStart')
end)
vim.lsp.config('tss', { cmd = { 'tss-is-not-installed', 'lsp' } })
vim.bo.filetype = 'tss'
assert(says('`tss-is-not-installed` was not found'))
vim.lsp.config('tss', { cmd = { 'tss', 'lsp' } })
vim.cmd.TssStart()
wait('the server', function()
  return not says('tss is off')
end)

-- Neovim counts columns in bytes.
vim.api.nvim_buf_set_lines(0, -1, -1, false, { 'var 𝑥', 'rule   Wide:𝑥--𝑥→𝑧' })
wait('the name error', function()
  return diagnostic('undeclared-name') ~= nil
end)
assert(diagnostic('undeclared-name').col == #'rule   Wide:𝑥--𝑥→')
vim.api.nvim_buf_set_lines(0, -2, -1, false, { 'rule   Wide:𝑥--𝑥→𝑥' })
vim.lsp.buf.format({ timeout_ms = 30000 })
expect(text_of(0), '\nrule Wide: 𝑥 --𝑥→ 𝑥')
vim.cmd('silent write')

vim.cmd('silent checkhealth tss')
expect(text_of(0), 'the server is running')
vim.cmd.helptags(vim.fn.fnameescape(plugin .. '/doc'))
vim.cmd('help :TssVerdicts')
print('all steps passed')
