local M = {}

--- Shows text in a split below, which `q` closes.
local function show(lines, filetype)
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, lines)
  vim.bo[buffer].modifiable = false
  vim.bo[buffer].bufhidden = 'wipe'
  local height = math.min(#lines + 1, math.floor(vim.o.lines / 2))
  local window = vim.api.nvim_open_win(buffer, true, { split = 'below', height = height })
  vim.wo[window].wrap = false
  -- Only the colours: setting the filetype would attach a language server.
  vim.bo[buffer].syntax = filetype
  vim.keymap.set('n', 'q', '<Cmd>close<CR>', { buffer = buffer, nowait = true })
end

local function request(method, params, on_result)
  local client = vim.lsp.get_clients({ bufnr = 0, name = 'tss' })[1]
  if not client then
    vim.notify('tss: the server is not running; see :checkhealth tss', vim.log.levels.WARN)
    return
  end
  params.uri = vim.uri_from_bufnr(0)
  client:request(method, params, function(failure, result)
    if failure then
      vim.notify('tss: ' .. failure.message, vim.log.levels.WARN)
    else
      on_result(result)
    end
  end, vim.api.nvim_get_current_buf())
end

function M.verdicts()
  request('tss/verdicts', {}, function(result)
    show(vim.split(result.table, '\n'), 'tssverdicts')
  end)
end

function M.latex(rule)
  request('tss/latex', { rule = rule }, function(text)
    show(vim.split(text, '\n', { trimempty = true }), 'tex')
  end)
end

local function step(term)
  request('tss/step', { term = term }, function(result)
    local lines = {}
    for _, found in ipairs(result.steps) do
      table.insert(lines, found.line)
      for _, line in ipairs(found.drawing) do
        table.insert(lines, '    # ' .. line)
      end
    end
    if result.shortfall ~= '' then
      table.insert(lines, '# cut short; ' .. result.shortfall)
    elseif #lines == 0 then
      table.insert(lines, '# ' .. result.source .. ' has no transitions')
    end
    show(lines, 'tss')
  end)
end

local function run(term)
  request('tss/run', { term = term }, function(result)
    local lines = { result.term }
    for _, note in ipairs(result.notes) do
      table.insert(lines, '# ' .. note)
    end
    if result.shortfall ~= '' then
      table.insert(lines, '# cut short; ' .. result.shortfall)
    end
    show(lines, 'tss')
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
