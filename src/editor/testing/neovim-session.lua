-- What a user does in the file that is named, with Neovim's own commands. It prints what was seen on the way.
local function await(what, probe)
  assert(vim.wait(30000, probe, 5), 'Neovim never got ' .. what)
  return probe()
end

local function missing_line()
  return vim.iter(vim.diagnostic.get(0)):find(function(each) return each.code == 'undefined-line' end)
end

local function changed_by(what, action)
  local tick = vim.b.changedtick
  action()
  await(what, function() return vim.b.changedtick > tick end)
end

vim.cmd.edit(arg[1])
local seen = {}

local found = await('diagnostics', missing_line)
seen.row = found.lnum + 1
seen.marked = vim.api.nvim_buf_get_text(0, found.lnum, found.col, found.end_lnum, found.end_col, {})[1]
seen.colour = await('colours', function() return (vim.lsp.semantic_tokens.get_at_pos(0, 1, 3) or {})[1] end).type

vim.cmd('normal! 2G$r1')
await('diagnostics for the edit', function() return not missing_line() end)

vim.cmd('normal! 1G$')
vim.lsp.buf.definition()
await('a definition', function() return vim.fn.line('.') > 1 end)
seen.landing = vim.fn.line('.')

vim.cmd('normal! f=w')
changed_by('a rename', function() vim.lsp.buf.rename('b') end)

changed_by('a renumbering', function()
  vim.lsp.buf.code_action({ apply = true, filter = function(action) return action.title:find('all lines: 10,') end })
end)

vim.cmd('silent write')
io.stdout:write(vim.json.encode(seen))
