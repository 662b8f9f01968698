-- The window of :TssVerify. It shows how far Coq has got, and then what it certified. Closing it stops Coq.
local request = require('tss.server').request
local window = require('tss.window')
local append, wrapped = window.append, window.wrapped

local M = {}

local REPORT_IT = "Coq should reject no proof that tss writes; please report it, with the file."

--- The last window of each buffer.
local windows = {}

local function open_file(text)
  vim.cmd.tabnew()
  vim.api.nvim_buf_set_lines(0, 0, -1, false, vim.split(text, '\n', { trimempty = true }))
  -- It can be made again, so it need not be saved before quitting.
  vim.bo.modified = false
  vim.bo.filetype = 'coq'
end

local function result_page(verified)
  local page = { title = 'What Coq certified', enter = 'open the Coq file', lines = {}, links = {} }
  local function add(lines)
    append(page, lines, function()
      open_file(verified.text)
    end)
  end
  add({ verified.tally })
  local is_any_rejected = false
  for _, certified in ipairs({ false, true }) do
    for _, result in ipairs(verified.results) do
      if result.certified == certified then
        add(wrapped(('%s %s: %s'):format(certified and '✓' or '?', result.title, result.verdict), '', '  '))
        add(wrapped(result.summary, '  ', '  '))
        is_any_rejected = is_any_rejected or result.rejected
      end
    end
  end
  if is_any_rejected then
    add({ REPORT_IT })
  end
  return page
end

local function notice_page(text)
  return { title = 'Not verified', lines = wrapped((text:gsub('^%l', string.upper)), '', '') }
end

local function progress_page(stage)
  local share = stage.percentage > 0 and (' %d%%'):format(stage.percentage) or ''
  return { title = 'Verifying with Coq', close = 'cancel', lines = { stage.message .. '…' .. share } }
end

function M.open(source)
  if windows[source] and windows[source]:is_open() then
    vim.api.nvim_win_close(windows[source].id, true)
  end
  local shown, is_finished
  local function finish(page)
    if not is_finished then
      is_finished = true
      shown:replace(page)
    end
  end
  local token = 'tss.verify.' .. vim.uv.hrtime()
  local cancel = request(source, 'tss/verify', { workDoneToken = token }, function(verified)
    finish(result_page(verified))
  end, function(message)
    finish(notice_page(message))
  end)
  if not cancel then
    return
  end
  shown = window.open('tssverdicts')
  windows[source] = shown
  shown:show(progress_page({ message = 'Starting', percentage = 0 }))
  shown:on_edit(source, 'Stale: the file has been edited')
  shown:on('LspProgress', {}, function(event)
    local params = event.data.params
    if params.token ~= token or is_finished then
      return
    elseif params.value.kind ~= 'end' then
      shown:replace(progress_page(params.value))
    else
      -- The answer follows at once, unless the server has cancelled the request. Neovim does not pass that on.
      vim.defer_fn(function()
        if not is_finished then
          shown:replace(notice_page('It was cancelled.'))
        end
      end, 500)
    end
  end)
  shown:on('LspDetach', { buffer = source }, function(event)
    if (vim.lsp.get_client_by_id(event.data.client_id) or {}).name == 'tss' then
      finish(notice_page('It was cancelled, as the file was closed or the server stopped.'))
    end
  end)
  vim.api.nvim_create_autocmd('BufWipeout', {
    buffer = shown.buffer,
    callback = function()
      if not is_finished then
        cancel()
      end
    end,
  })
end

return M
