--- A read-only split that shows the induced grammar of a source buffer.

local server = require("sag.server")

local M = {}

---@class sag.Name a rule's name in a preview
---@field range lsp.Range
---@field source lsp.Location

--- By source buffer.
---@type table<integer, { buffer: integer, requests: integer, names: sag.Name[] }?>
local previews = {}

--- Makes a key's action, which applies to the source of the name under the cursor.
---@param source integer
---@param act fun(location: lsp.Location, client: vim.lsp.Client, source: integer)
---@return fun()
local function on_name(source, act)
  return function()
    local client = server.client(source)
    local at = client and vim.lsp.util.make_position_params(0, client.offset_encoding).position
    for _, name in ipairs(at and previews[source].names or {}) do
      local first, last = name.range.start, name.range["end"]
      if first.line == at.line and first.character <= at.character and at.character < last.character then
        return act(name.source, client, source)
      end
    end
    server.notify("there is no rule of the source under the cursor", vim.log.levels.WARN)
  end
end

---@param location lsp.Location
---@param client vim.lsp.Client
---@param source integer
local function jump(location, client, source)
  -- The preview stays beside it.
  local window = vim.fn.bufwinid(source)
  if window ~= -1 then
    vim.api.nvim_set_current_win(window)
  end
  vim.lsp.util.show_document(location, client.offset_encoding, { focus = true })
end

---@param location lsp.Location
---@param client vim.lsp.Client
local function hover(location, client)
  local params = { textDocument = { uri = location.uri }, position = location.range.start }
  local function show(result)
    if result then
      vim.lsp.util.open_floating_preview(vim.lsp.util.convert_input_to_markdown_lines(result.contents), "markdown")
    end
  end
  client:request("textDocument/hover", params, server.on_reply(show))
end

---@param source integer
---@return integer buffer
local function create(source)
  local buffer = vim.api.nvim_create_buf(false, true)
  previews[source] = { buffer = buffer, requests = 0, names = {} }
  vim.b[buffer].sag_source = source
  vim.api.nvim_buf_set_name(buffer, ("sag://%d/%s (induced)"):format(source, vim.fs.basename(vim.fn.bufname(source))))
  vim.bo[buffer].bufhidden = "wipe"
  vim.bo[buffer].modifiable = false
  -- Its comments quote emits and examples, which must not set options.
  vim.bo[buffer].modeline = false
  vim.bo[buffer].filetype = "sag"
  vim.keymap.set("n", "q", "<Cmd>quit<CR>", { buffer = buffer, nowait = true, desc = "Close the preview" })
  for _, key in ipairs({ "gd", "<C-]>" }) do
    vim.keymap.set("n", key, on_name(source, jump), { buffer = buffer, desc = "Go to the rule in the source" })
  end
  vim.keymap.set("n", "K", on_name(source, hover), { buffer = buffer, desc = "Describe the rule" })
  vim.api.nvim_create_autocmd("BufWipeout", {
    buffer = buffer,
    callback = function()
      previews[source] = nil
    end,
  })
  return buffer
end

---@param buffer integer
---@param text string
local function fill(buffer, text)
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, vim.split(text, "\n", { trimempty = true }))
  vim.bo[buffer].modifiable = false
end

--- Brings the buffer's preview up to date, if it has one.
---@param source integer
function M.refresh(source)
  local preview, client = previews[source], server.client(source)
  if not (preview and client) then
    return
  end
  preview.requests = preview.requests + 1
  local request = preview.requests
  client:request("sag/preview", { uri = vim.uri_from_bufnr(source) }, function(_, result)
    if result and previews[source] == preview and preview.requests == request then
      fill(preview.buffer, result.text)
      preview.names = result.names or {}
    end
  end, source)
end

--- Shows the buffer's preview beside the current window, which keeps the cursor.
---@param source integer
function M.open(source)
  local buffer = previews[source] and previews[source].buffer or create(source)
  if vim.fn.bufwinid(buffer) == -1 then
    local wide = vim.api.nvim_win_get_width(0) >= 120
    local width = wide and math.floor(vim.api.nvim_win_get_width(0) * 0.4) or nil
    local window = vim.api.nvim_open_win(buffer, false, { split = wide and "right" or "below", width = width })
    for option, value in pairs({ number = false, relativenumber = false, wrap = false }) do
      vim.wo[window][0][option] = value
    end
  end
  M.refresh(source)
end

return M
