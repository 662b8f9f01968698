-- The window of :TssVerdicts. What is checked comes first, and each verdict leads to its argument.
local request = require('tss.server').request
local window = require('tss.window')
local append, wrapped = window.append, window.wrapped

local M = {}

local ANSWERS = { holds = 'yes', fails = 'no', unknown = 'unknown' }

local function sentence(text)
  return (text:gsub('^%l', string.upper)) .. (text:find('…`?$') and '' or '.')
end

local function summary(verdict)
  local lines = wrapped(verdict.headline, '', '  ')
  vim.list_extend(lines, wrapped(('It asks for %s.'):format(verdict.meaning), '  ', '  '))
  return vim.list_extend(lines, wrapped(sentence(verdict.reason), '  ', '  '))
end

local function argument_page(verdict)
  local page = { title = 'The argument', lines = summary(verdict), links = {} }
  if verdict.argument ~= '' then
    for line in vim.gsplit('\n' .. verdict.argument, '\n') do
      local is_drawn = line == '' or vim.startswith(line, '    ')
      append(page, is_drawn and { line } or wrapped(line, '', vim.startswith(line, '- ') and '  ' or ''))
    end
  end
  if #verdict.words > 0 then
    append(page, { '', 'Words used here' })
    for _, word in ipairs(verdict.words) do
      append(page, wrapped(table.concat(word, ': '), '- ', '  '))
    end
  end
  return page
end

local function overview_page(verdicts, shown)
  if #verdicts == 0 then
    return { title = 'Verdicts', lines = { 'The file has no transition rules.' } }
  end
  local page = { title = 'Verdicts', enter = 'open the argument', lines = {}, links = {} }
  local function add(lines, verdict)
    append(page, lines, function()
      shown:show(argument_page(verdict))
    end)
  end
  for _, holds in ipairs({ false, true }) do
    for _, verdict in ipairs(verdicts) do
      if verdict.checked and (verdict.verdict == 'holds') == holds then
        add(summary(verdict), verdict)
      end
    end
  end
  local has_one_relation, relation = verdicts[1].relation == verdicts[#verdicts].relation, nil
  for _, verdict in ipairs(verdicts) do
    if not verdict.checked then
      if verdict.relation ~= relation then
        relation = verdict.relation
        local of = has_one_relation and '' or (': `%s`'):format(relation)
        append(page, { '', 'Not checked, and shown only for comparison' .. of })
      end
      add({ ('  %-19s %-8s%s'):format(verdict.property, ANSWERS[verdict.verdict], verdict.meaning) }, verdict)
    end
  end
  return page
end

local function fetch(source, on_verdicts)
  request(source, 'tss/verdicts', {}, function(result)
    on_verdicts(result.verdicts)
  end)
end

function M.open(source)
  fetch(source, function(first)
    local shown = window.open('tssverdicts')
    local function draw(verdicts)
      shown:start_again(overview_page(verdicts, shown))
    end
    draw(first)
    shown:on_edit(source, 'Stale: :write to check again')
    shown:on('LspDetach', { buffer = source }, function(event)
      if (vim.lsp.get_client_by_id(event.data.client_id) or {}).name == 'tss' then
        shown:warn('Stale: the server is off')
      end
    end)
    shown:on('User', { pattern = 'TssChecked' }, function(event)
      if event.data == source then
        fetch(source, draw)
      end
    end)
  end)
end

return M
