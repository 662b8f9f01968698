-- Indentation. A declaration that is indented further than the one above it would continue that one.
local M = {}

M.keywords = {
  'set', 'var', 'param', 'const', 'op', 'relation', 'predicate', 'function', 'condition', 'rule', 'check', 'import',
  'sort', 'judgement', 'judgment', 'define',
}

local KEEP = -1
local MOST_LINES_BACK = 200
local arrow = vim.regex([[->\|[→⟶↛]\+]])
local bar = vim.regex([[^[-─—]\{3,}$]])
local unfinished = vim.regex([[\%(->\|[→⟶,(:=]\|\<where\)$]])
local name_or_quote = vim.regex([[^\%($\|["“]\|\d\@!\k\)]])

-- What follows these keywords may hold arrows, and may begin with a bracket or a digit.
local notation = vim.regex([[^\%($\|[^-→⟶↛,)=+|.]\)]])
local after_keyword = {
  rule = vim.regex([[^\%($\|\d\@!\k\|\d\S*\s*:\)]]),
  sort = vim.regex([[^\%($\|\k\+\s*\%($\|[:=⩴∷]\)\)]]),
  judgement = notation,
  judgment = notation,
  define = vim.regex([[^\%([^=]*\%(-->\|[→⟶↛]\)\)\@!\%($\|[^-,)=+|.]\)]]),
}

--- Gives a line without its comment and outer white space.
local function code(number)
  return vim.trim((vim.fn.getline(number):gsub('#.*', '')))
end

--- Keywords can be names too, so a line such as `op --a--> x` is no declaration.
local function is_declaration(number)
  local word, rest = vim.fn.getline(number):match('^%s*(%l+)%s+([^#]*)')
  if after_keyword[word] then
    return after_keyword[word]:match_str(rest) ~= nil
  end
  if not vim.list_contains(M.keywords, word) or not name_or_quote:match_str(rest) then
    return false
  end
  return not arrow:match_str(rest:match('^[^"]*'))
end

--- Finds the declaration above a line, and the lines of code from there on.
local function declaration_above(number)
  local lines = {}
  for above = number - 1, math.max(number - MOST_LINES_BACK, 1), -1 do
    if code(above) ~= '' then
      table.insert(lines, 1, code(above))
    end
    if is_declaration(above) then
      return above, lines
    end
  end
end

--- An axiom on a line of its own looks like a premise, so it takes a blank line to end that rule.
local function expects_more(lines, follows_blank)
  local last = lines[#lines]
  if unfinished:match_str(last) or bar:match_str(last) then
    return true
  end
  local has_bar = vim.iter(lines):any(function(line)
    return bar:match_str(line) ~= nil
  end)
  return vim.endswith(lines[1], ':') and not has_bar and not vim.startswith(last, 'where ') and not follows_blank
end

function M.of_line(number)
  local start, lines = declaration_above(number)
  if not start then
    return KEEP
  end
  local outer = vim.fn.indent(start)
  local inner = outer + vim.fn.shiftwidth()
  if is_declaration(number) then
    return outer
  end
  if code(number) == '' then
    return expects_more(lines, vim.trim(vim.fn.getline(number - 1)) == '') and inner or outer
  end
  local is_aligned_by_hand = vim.fn.indent(number) > inner and lines[#lines]:match('[,(]$')
  return is_aligned_by_hand and KEEP or inner
end

return M
