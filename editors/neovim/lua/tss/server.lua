-- Asks the server, and says under a buffer's first line when it is off.
local M = {}

local namespace = vim.api.nvim_create_namespace('tss.server')

local function client_of(buffer)
  return vim.api.nvim_buf_is_loaded(buffer) and vim.lsp.get_clients({ bufnr = buffer, name = 'tss' })[1]
end

local function is_missing()
  local command = vim.lsp.config.tss.cmd
  return type(command) == 'table' and vim.fn.executable(command[1]) == 0
end

local function why_off()
  if is_missing() then
    return ('tss is off: the command `%s` was not found.\n'):format(vim.lsp.config.tss.cmd[1])
      .. 'Install it (pipx install /path/to/clone), then :TssStart.'
  end
  return 'tss is off, so nothing is checked.\nStart it with :TssStart, or see :checkhealth tss.'
end

local function report(buffer)
  local warning = { lnum = 0, col = 0, severity = vim.diagnostic.severity.WARN, message = why_off() }
  vim.diagnostic.config({ virtual_lines = true, virtual_text = false, underline = false }, namespace)
  vim.diagnostic.set(namespace, buffer, { warning })
end

function M.watch(buffer)
  vim.api.nvim_create_autocmd('LspAttach', {
    group = vim.api.nvim_create_augroup('tss.server.' .. buffer, {}),
    buffer = buffer,
    callback = function(event)
      if vim.lsp.get_client_by_id(event.data.client_id).name == 'tss' then
        vim.diagnostic.reset(namespace, buffer)
      end
    end,
  })
  if vim.g.tss_enable ~= false and vim.bo[buffer].buftype == '' and is_missing() then
    report(buffer)
  end
end

function M.report_exit()
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    local is_a_file = vim.api.nvim_buf_is_loaded(buffer) and vim.bo[buffer].buftype == ''
    if is_a_file and vim.bo[buffer].filetype == 'tss' then
      local client = client_of(buffer)
      if not client or client:is_stopped() then
        report(buffer)
      end
    end
  end
end

function M.start()
  if is_missing() then
    vim.notify(why_off(), vim.log.levels.WARN)
    return
  end
  vim.lsp.enable('tss')
  -- Before 0.11.2, a buffer that is already open is attached only when its filetype is set.
  vim.bo.filetype = 'tss'
end

local function warn(message)
  vim.notify('tss: ' .. message, vim.log.levels.WARN)
end

--- Returns a function that cancels the request, or nothing if the server is off.
function M.request(buffer, method, params, on_result, on_failure)
  local client = client_of(buffer)
  if not client then
    vim.notify(why_off(), vim.log.levels.WARN)
    return
  end
  params.uri = vim.uri_from_bufnr(buffer)
  on_failure = on_failure or warn
  local _, id = client:request(method, params, function(failure, result)
    if failure then
      on_failure(failure.message)
    else
      on_result(result)
    end
  end, buffer)
  return function()
    if client.requests[id] then
      client:cancel_request(id)
    end
  end
end

return M
