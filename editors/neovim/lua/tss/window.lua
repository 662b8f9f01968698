-- A split below that shows one page at a time. <CR> follows a line's link, <BS> goes back and `q` closes it.
--
-- A page has a `title` and `lines`. It may have `links`, which are functions by line number, and `enter`, which
-- says what they do. `close` says what `q` does, if that is more than to close.
local M = {}

local Window = {}
Window.__index = Window

--- Splits at spaces, but not inside backticks unless that piece would be wider than a line.
local function words_of(text, room)
  local glued = text:gsub('`[^`]*`', function(term)
    return vim.fn.strdisplaywidth(term) < room - 1 and (term:gsub(' ', '\1')) or term
  end)
  return vim.tbl_map(function(word)
    return (word:gsub('\1', ' '))
  end, vim.split(glued, ' +', { trimempty = true }))
end

--- Breaks prose into lines that fit the screen. `first` goes before the first of them, and `rest` before the others.
function M.wrapped(text, first, rest)
  local width = math.min(vim.o.columns - 1, 100)
  local lines = {}
  for _, word in ipairs(words_of(text, width - #rest)) do
    local longer = lines[#lines] and lines[#lines] .. ' ' .. word
    if longer and vim.fn.strdisplaywidth(longer) <= width then
      lines[#lines] = longer
    else
      table.insert(lines, (longer and rest or first) .. word)
    end
  end
  return lines
end

function Window:is_open()
  return vim.api.nvim_win_is_valid(self.id) and vim.api.nvim_win_get_buf(self.id) == self.buffer
end

function Window:draw_bar()
  local page = self.pages[#self.pages]
  local keys = { 'q ' .. (page.close or 'close') }
  if #self.pages > 1 then
    table.insert(keys, 1, '<BS> back')
  end
  if page.links and next(page.links) then
    table.insert(keys, 1, '<CR> ' .. page.enter)
  end
  local title = self.warning and '%#WarningMsg#' .. self.warning or page.title
  vim.wo[self.id][0].winbar = ('%%<%s%%*%%=  %s'):format(title, table.concat(keys, '  '))
end

function Window:draw()
  local page = self.pages[#self.pages]
  vim.bo[self.buffer].modifiable = true
  vim.api.nvim_buf_set_lines(self.buffer, 0, -1, false, page.lines)
  vim.bo[self.buffer].modifiable = false
  self:draw_bar()
  vim.api.nvim_win_set_height(self.id, math.min(#page.lines + 2, math.floor(vim.o.lines * 0.6)))
  vim.api.nvim_win_set_cursor(self.id, { math.max(math.min(page.row or 1, #page.lines), 1), 0 })
end

--- Shows a page on top of the others.
function Window:show(page)
  if self:is_open() then
    if #self.pages > 0 then
      self.pages[#self.pages].row = vim.api.nvim_win_get_cursor(self.id)[1]
    end
    table.insert(self.pages, page)
    self:draw()
  end
end

--- Shows a page in place of all the others.
function Window:start_again(page)
  self.pages, self.warning = {}, nil
  self:show(page)
end

--- Shows a page in place of the top one. A warning stays.
function Window:replace(page)
  if self:is_open() then
    self.pages[#self.pages] = page
    self:draw()
  end
end

--- Puts a warning in place of the title.
function Window:warn(text)
  if self:is_open() then
    self.warning = text
    self:draw_bar()
  end
end

--- Calls back on events for as long as the window is open.
function Window:on(events, options, callback)
  options.callback = function(event)
    if not self:is_open() then
      return true
    end
    callback(event)
  end
  vim.api.nvim_create_autocmd(events, options)
end

--- Warns as soon as the buffer that the pages are about is edited.
function Window:on_edit(source, warning)
  vim.api.nvim_buf_attach(source, false, {
    on_lines = function()
      vim.schedule(function()
        self:warn(warning)
      end)
      return not self:is_open()
    end,
  })
end

function M.open(syntax)
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.bo[buffer].bufhidden = 'wipe'
  local id = vim.api.nvim_open_win(buffer, true, { split = 'below', win = -1, style = 'minimal' })
  vim.wo[id][0].wrap = true
  vim.wo[id][0].linebreak = true
  vim.wo[id][0].breakindent = true
  -- Only the colours: setting the filetype would attach a language server.
  vim.bo[buffer].syntax = syntax
  local self = setmetatable({ id = id, buffer = buffer, pages = {} }, Window)

  local function map(key, action)
    vim.keymap.set('n', key, action, { buffer = buffer, nowait = true })
  end
  map('q', '<Cmd>close<CR>')
  map('<CR>', function()
    local link = (self.pages[#self.pages].links or {})[vim.fn.line('.')]
    if link then
      link()
    end
  end)
  map('<BS>', function()
    if #self.pages > 1 then
      table.remove(self.pages)
      self:draw()
    end
  end)
  return self
end

--- Adds lines to a page, each with the link if there is one.
function M.append(page, lines, link)
  for _, line in ipairs(lines) do
    table.insert(page.lines, line)
    page.links[#page.lines] = link
  end
end

return M
