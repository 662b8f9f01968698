vim.filetype.add({ extension = { tss = 'tss' } })
