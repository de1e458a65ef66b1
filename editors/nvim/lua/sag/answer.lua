--- Takes an answer elsewhere: into a register, or to another file.

local server = require("sag.server")

local M = {}

---@param text string
function M.copy(text)
  vim.fn.setreg('"', text)
  if vim.fn.has("clipboard") == 1 then
    vim.fn.setreg("+", text)
  end
  server.notify("copied " .. vim.fn.strchars(text) .. " characters", vim.log.levels.INFO)
end

---@param emits string[]
function M.copy_emit(emits)
  if #emits == 0 then
    return server.notify("there is no current answer with an emit")
  elseif #emits == 1 then
    return M.copy(emits[1])
  end
  local function title(emit)
    return vim.fn.strtrans(emit)
  end
  vim.ui.select(emits, { prompt = "Emit:", format_item = title }, function(emit)
    if emit then
      M.copy(emit)
    end
  end)
end

---@class sag.FileCheck see docs/protocol.md
---@field form "lines"|"file"
---@field total integer
---@field rejected integer
---@field misfits { range: lsp.Range, message: string }[]

---@param path string
---@param check sag.FileCheck
---@param client vim.lsp.Client
function M.list_misfits(path, check, client)
  local locations = vim.tbl_map(function(misfit)
    return { uri = vim.uri_from_fname(path), range = misfit.range, message = misfit.message }
  end, check.misfits)
  local items = vim.lsp.util.locations_to_items(locations, client.offset_encoding)
  for _, item in ipairs(items) do
    item.text = item.user_data.message
  end
  local fitting = ("%d of %d lines fit"):format(check.total - check.rejected, check.total)
  if check.form == "file" then
    fitting = check.rejected == 0 and "it fits" or "it does not fit"
  end
  local title = ("%s: %s"):format(vim.fs.basename(path), fitting)
  vim.fn.setqflist({}, " ", { title = title, items = items })
  vim.cmd.cwindow()
  server.notify(title, check.rejected == 0 and vim.log.levels.INFO or vim.log.levels.WARN)
end

return M
