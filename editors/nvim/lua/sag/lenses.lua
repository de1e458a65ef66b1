--- Draws code lenses above their line. Neovim's own display shuffles them and cuts them off at the edge
--- of the window, and here they carry the answer.

local server = require("sag.server")

local M = {}

local namespace = vim.api.nvim_create_namespace("sag.lenses")
local SEPARATOR = " │ "
local GROUP_BY_MARK = { ["✓"] = "sagLensPass", ["✗"] = "sagLensFail" }

--- By buffer: the commands on each line, and the number of requests made for them.
---@type table<integer, { commands: table<integer, lsp.Command[]>, requests: integer }?>
local states = {}

--- The columns for text in the narrowest window that shows the buffer.
---@param buffer integer
---@return integer
local function width_of(buffer)
  return vim.iter(vim.fn.win_findbuf(buffer)):fold(vim.o.columns, function(narrowest, window)
    local info = vim.fn.getwininfo(window)[1]
    return math.min(narrowest, info.width - info.textoff)
  end)
end

---@param commands lsp.Command[]
---@param width integer
---@return [string, string][][] rows of highlighted texts
local function lay_out(commands, width)
  local rows, used = {}, math.huge
  for position, command in ipairs(commands) do
    local length = vim.fn.strdisplaywidth(SEPARATOR .. command.title)
    if used + length > width then
      table.insert(rows, {})
      used = 0
    else
      table.insert(rows[#rows], { SEPARATOR, "NonText" })
    end
    local verdict = position == 1 and GROUP_BY_MARK[vim.fn.strcharpart(command.title, 0, 1)]
    table.insert(rows[#rows], { command.title, verdict or "sagLens" })
    used = used + length
  end
  return rows
end

---@param buffer integer
local function draw(buffer)
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  for line, commands in pairs(states[buffer].commands) do
    -- There is no room above the first line.
    local mark = { virt_lines = lay_out(commands, width_of(buffer)), virt_lines_above = line > 0, strict = false }
    vim.api.nvim_buf_set_extmark(buffer, namespace, line, 0, mark)
  end
end

---@param buffer integer
---@param client vim.lsp.Client
function M.refresh(buffer, client)
  local state = states[buffer] or { commands = {}, requests = 0 }
  states[buffer] = state
  state.requests = state.requests + 1
  local request = state.requests
  local params = { textDocument = vim.lsp.util.make_text_document_params(buffer) }
  client:request("textDocument/codeLens", params, function(_, lenses)
    if lenses and states[buffer] == state and state.requests == request then
      state.commands = {}
      for _, lens in ipairs(lenses) do
        local line = lens.range.start.line
        state.commands[line] = vim.list_extend(state.commands[line] or {}, { lens.command })
      end
      draw(buffer)
    end
  end, buffer)
end

--- Lets the user run one of the lenses of some lines of the current buffer.
---@param first integer counted from 0
---@param last integer
function M.pick(first, last)
  local buffer = vim.api.nvim_get_current_buf()
  local client, commands = server.client(buffer), {}
  for line = first, last do
    vim.list_extend(commands, states[buffer] and states[buffer].commands[line] or {})
  end
  if not client or #commands == 0 then
    return server.notify("there is no lens here: move into an `examples` block", vim.log.levels.WARN)
  end
  local function title(command)
    return command.title
  end
  vim.ui.select(commands, { prompt = "Lens:", format_item = title }, function(command)
    if command then
      client:exec_cmd(command, { bufnr = buffer }, server.on_reply())
    end
  end)
end

local group = vim.api.nvim_create_augroup("sag.lenses", {})

vim.api.nvim_create_autocmd({ "WinResized", "BufWinEnter" }, {
  group = group,
  callback = function()
    for buffer in pairs(states) do
      draw(buffer)
    end
  end,
})

vim.api.nvim_create_autocmd({ "LspDetach", "BufUnload" }, {
  group = group,
  callback = function(event)
    local client = event.data and vim.lsp.get_client_by_id(event.data.client_id)
    if states[event.buf] and (not client or client.name == "sag") then
      states[event.buf] = nil
      vim.api.nvim_buf_clear_namespace(event.buf, namespace, 0, -1)
    end
  end,
})

return M
