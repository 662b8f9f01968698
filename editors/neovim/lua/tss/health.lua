local M = {}

function M.check()
  vim.health.start('tss')
  if vim.fn.has('nvim-0.11') == 0 then
    vim.health.error('Neovim 0.11 or later is needed')
    return
  end
  local command = vim.lsp.config.tss.cmd[1]
  if vim.fn.executable(command) == 0 then
    vim.health.error(('`%s` is not an executable on PATH'):format(command), {
      'Install it from a clone of the project: pipx install ./path/to/clone',
      "Or name it: vim.lsp.config('tss', { cmd = { '/path/to/tss', 'lsp' } })",
    })
    return
  end
  local result = vim.system({ command, '--version' }, { text = true }):wait(10000)
  if result.code == 0 and result.stdout:match('^tss %d') then
    vim.health.ok(('%s at %s'):format(vim.trim(result.stdout), vim.fn.exepath(command)))
  else
    vim.health.error(('`%s` is another program, or is broken: %s'):format(command, vim.trim(result.stderr or '')))
  end
  if vim.fn.executable('coqc') == 1 or vim.fn.executable('rocq') == 1 then
    vim.health.ok('Coq is on PATH, for :TssVerify')
  else
    vim.health.info('neither `coqc` nor `rocq` is on PATH; only :TssVerify needs one')
  end
  if #vim.lsp.get_clients({ name = 'tss' }) > 0 then
    vim.health.ok('the server is running')
  else
    vim.health.info('the server starts when a .tss file is opened')
  end
end

return M
