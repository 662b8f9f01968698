-- The window of :TssStep. Each transition with a closed target leads to the transitions of that target.
local request = require('tss.server').request
local window = require('tss.window')

local M = {}

--- `trail` has the transitions that led here, and `follow` is called with a term and the trail to it.
local function page_of(result, trail, follow)
  local page = { title = 'Transitions', enter = 'step on', lines = {}, links = {} }
  for number, line in ipairs(trail) do
    window.append(page, { ('# %d. %s'):format(number, line) })
  end
  page.row = #page.lines + 1
  for _, found in ipairs(result.steps) do
    local lines = { found.line }
    for _, line in ipairs(found.drawing) do
      table.insert(lines, '    # ' .. line)
    end
    window.append(page, lines, function()
      if found.closed then
        follow((result.prefix or '') .. found.target, vim.list_extend(vim.list_slice(trail), { found.line }))
      else
        vim.notify('tss: this target has variables; give :TssStep an instance of it')
      end
    end)
  end
  if result.shortfall ~= '' then
    window.append(page, { '# cut short; ' .. result.shortfall })
  elseif #result.steps == 0 then
    window.append(page, { '# ' .. result.source .. ' has no transitions' })
  end
  return page
end

function M.open(source, start)
  local shown
  local function follow(term, trail)
    request(source, 'tss/step', { term = term }, function(result)
      if not shown then
        shown = window.open('tss')
        shown:on_edit(source, 'Stale: the rules have been edited')
      end
      shown:show(page_of(result, trail, follow))
    end)
  end
  follow(start, {})
end

return M
