local M = {}

local request = require('tss.server').request
local window = require('tss.window')

function M.verdicts()
  require('tss.verdicts').open(vim.api.nvim_get_current_buf())
end

function M.verify()
  require('tss.coq').open(vim.api.nvim_get_current_buf())
end

function M.latex(rule)
  request(vim.api.nvim_get_current_buf(), 'tss/latex', { rule = rule }, function(text)
    window.open('tex'):show({ title = 'LaTeX', lines = vim.split(text, '\n', { trimempty = true }) })
  end)
end

local function step(term)
  require('tss.steps').open(vim.api.nvim_get_current_buf(), term)
end

local function run(term)
  request(vim.api.nvim_get_current_buf(), 'tss/run', { term = term }, function(result)
    local lines = { result.term }
    for _, note in ipairs(result.notes) do
      table.insert(lines, '# ' .. note)
    end
    if result.shortfall ~= '' then
      table.insert(lines, '# cut short; ' .. result.shortfall)
    end
    window.open('tss'):show({ title = 'The last term', lines = lines })
  end)
end

--- Acts on the given term; or else the selection; or else asks for one.
local function with_term(act, term, has_selection)
  if term and term ~= '' then
    act(term)
  elseif has_selection then
    act(table.concat(vim.fn.getregion(vim.fn.getpos("'<"), vim.fn.getpos("'>"), { type = vim.fn.visualmode() }), ' '))
  else
    vim.ui.input({ prompt = 'Closed term: ' }, function(typed)
      if typed and typed ~= '' then
        act(typed)
      end
    end)
  end
end

function M.step(term, has_selection)
  with_term(step, term, has_selection)
end

function M.run(term, has_selection)
  with_term(run, term, has_selection)
end

return M
