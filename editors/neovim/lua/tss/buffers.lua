-- Keeps the server attached to buffers that have no name, or that get another.
--
-- Neovim gives every unnamed buffer the URI `file://`, and cannot find the buffer again from that. Such a buffer is
-- therefore given a stand-in name, and otherwise made to behave as an unnamed one does.
local M = {}

local function group(job, buffer)
  return vim.api.nvim_create_augroup(('tss.%s.%d'):format(job, buffer), {})
end

local function on(event, buffer, in_group, callback)
  vim.api.nvim_create_autocmd(event, { group = in_group, buffer = buffer, nested = true, callback = callback })
end

local function give_stand_in_name(buffer)
  local stand_in = ('untitled://%d.tss'):format(buffer)
  vim.api.nvim_buf_set_name(buffer, stand_in)
  local while_unnamed = group('stand-in', buffer)

  on('BufWriteCmd', buffer, while_unnamed, function(event)
    if event.match == stand_in then
      vim.api.nvim_echo({ { 'E32: No file name' } }, true, { err = true })
      return
    end
    -- `:write` has already refused to overwrite a file, unless it was told to.
    local options = vim.v.cmdarg
    vim.cmd('silent keepalt file ' .. vim.fn.fnameescape(event.file))
    vim.cmd('write!' .. options)
  end)
  on('BufFilePost', buffer, while_unnamed, function()
    vim.api.nvim_clear_autocmds({ group = while_unnamed })
  end)
end

--- The server must hear that the old name is closed and the new one open.
local function follow_renaming(buffer)
  local renaming, detached = group('renaming', buffer), {}
  on('BufFilePre', buffer, renaming, function()
    detached = vim.lsp.get_clients({ bufnr = buffer, name = 'tss' })
    for _, client in ipairs(detached) do
      vim.lsp.buf_detach_client(buffer, client.id)
    end
  end)
  on('BufFilePost', buffer, renaming, function()
    for _, client in ipairs(detached) do
      vim.lsp.buf_attach_client(buffer, client.id)
    end
  end)
end

--- Call this before the server attaches.
function M.prepare(buffer)
  if vim.bo[buffer].buftype ~= '' then
    return
  end
  if vim.api.nvim_buf_get_name(buffer) == '' then
    give_stand_in_name(buffer)
  end
  follow_renaming(buffer)
end

return M
