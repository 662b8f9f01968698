-- :TssNew starts a file from a working calculus. It runs `tss new`, as no server is attached yet.

local calculi = { 'ccs', 'lambda', 'imp' }

local function start(file, calculus)
  local server = vim.lsp.config and vim.lsp.config.tss and vim.lsp.config.tss.cmd
  local command = type(server) == 'table' and vim.list_slice(server, 1, #server - 1) or { 'tss' }
  if vim.fn.executable(command[1]) == 0 then
    vim.notify('tss: the command was not found; see :checkhealth tss', vim.log.levels.WARN)
    return
  end
  local result = vim.system(vim.list_extend(command, { 'new', '--from', calculus, '--', file })):wait()
  if result.code ~= 0 then
    vim.notify(vim.trim(result.stderr), vim.log.levels.WARN)
  else
    vim.cmd((vim.bo.modified and 'split ' or 'edit ') .. vim.fn.fnameescape(file))
  end
end

vim.api.nvim_create_user_command('TssNew', function(call)
  local file, calculus = vim.fs.abspath(vim.fs.normalize(call.fargs[1])), call.fargs[2]
  if calculus then
    return start(file, calculus)
  end
  vim.ui.select(calculi, { prompt = 'Which calculus should the file start from?' }, function(choice)
    if choice then
      start(file, choice)
    end
  end)
end, {
  nargs = '+',
  desc = 'Start a .tss file from a working calculus',
  complete = function(lead, line)
    if not line:match('TssNew%s+%S+%s') then
      return vim.fn.getcompletion(lead, 'file')
    end
    return vim.tbl_filter(function(name)
      return vim.startswith(name, lead)
    end, calculi)
  end,
})
