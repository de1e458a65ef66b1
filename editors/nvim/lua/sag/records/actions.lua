--- What the keys and commands of a records view do.

local View = require("sag.records.view")
local server = require("sag.server")

local M = {}

--- Goes to a window for a file: its own, else the one that shows the data, else a new one above the view.
---@param view sag.View
---@param buffer integer
local function show_beside(view, buffer)
  local data = not view.document and vim.fn.bufwinid(vim.uri_to_bufnr(view.params.uri)) or -1
  local window = vim.fn.bufwinid(buffer)
  if window == -1 and data ~= -1 and not vim.bo[vim.api.nvim_win_get_buf(data)].modified then
    window = data
  end
  if window == -1 then
    vim.cmd("aboveleft split")
  else
    vim.api.nvim_set_current_win(window)
  end
  vim.bo[buffer].buflisted = true
  if vim.api.nvim_get_current_buf() ~= buffer then
    vim.cmd.buffer(buffer)
  end
end

---@param view sag.View
---@param range lsp.Range
local function show_place(view, range)
  local uri = view.records.uri
  show_beside(view, uri == view.params.uri and view.document or vim.uri_to_bufnr(uri))
  -- Neovim asks for positions in bytes.
  vim.fn.cursor(range.start.line + 1, range.start.character + 1)
end

---@param view sag.View
---@param command string
---@param extra table
---@param on_done? fun(result: any)
local function execute(view, command, extra, on_done)
  local call = { command = command, arguments = { vim.tbl_extend("force", view.params, extra) } }
  view:with_client(function(client)
    client:request("workspace/executeCommand", call, server.on_reply(on_done), view.document)
  end)
end

---@param view sag.View
---@param choice sag.Choice
local function choose(view, choice)
  if view.document then
    return execute(view, "sag.records.choose", { choice = choice })
  end
  local choices = vim.list_extend(vim.deepcopy(view.params.choices or {}), { choice })
  view:change(vim.tbl_extend("force", view.params, { choices = choices }))
end

--- Opens a .sag file that applies a grammar to the data. It is not written until the user does that.
---@param view sag.View
---@param grammar string
---@param choices? sag.Choice[]
---@param on_open? fun(buffer: integer)
local function scaffold(view, grammar, choices, on_open)
  local params = { grammar = grammar, files = { view.params.uri }, choices = choices }
  view:request("sag/scaffold", params, function(file, failure)
    if failure then
      return server.notify(failure)
    end
    local buffer = vim.uri_to_bufnr(file.uri)
    show_beside(view, buffer)
    if not file.exists then
      vim.api.nvim_buf_set_lines(buffer, 0, -1, false, vim.split(file.text, "\n", { trimempty = true }))
    end
    if on_open then
      on_open(buffer)
    end
  end)
end

--- Acts on what is under the cursor.
---@param view sag.View
function M.follow(view)
  local link, row, column = view.canvas.links[vim.fn.line(".")] or {}, view:cursor()
  local record = row and view.records.rows[row]
  if record then
    local line_start = { start = { line = record.line - 1, character = 0 } }
    local is_in_file = view.records.uri ~= view.params.uri or not view.document
    local range = (record.cells[column] or {}).range or (is_in_file and line_start or record.cells[1].range)
    return range and show_place(view, range)
  elseif link.range then
    show_place(view, link.range)
  elseif link.choice then
    choose(view, link.choice)
  elseif link.source then
    view:change({ uri = view.params.uri, source = link.source })
  elseif link.reading and link.reading.records then
    view:change({ uri = view.params.uri, grammar = link.reading.grammar })
    vim.cmd("normal! gg")
  elseif link.reading then
    scaffold(view, link.reading.grammar, {})
  end
end

---@param view sag.View
function M.undo(view)
  if view.document then
    return vim.api.nvim_buf_call(view.document, vim.cmd.undo)
  elseif #view.history == 0 then
    return server.notify("there is no choice to undo", vim.log.levels.INFO)
  end
  view.params = table.remove(view.history)
  view:refresh()
end

---@param view sag.View
---@param pages integer
function M.turn(view, pages)
  local _, column = view:cursor()
  if column then
    view:turn_to(view.records.first + pages * View.PAGE, function()
      view:move_to(1, column)
    end)
  end
end

---@param view sag.View
---@param columns integer
function M.step(view, columns)
  local row, column = view:cursor()
  if row then
    local shown = math.max(1, math.min(row, #view.records.rows))
    view:move_to(shown, math.max(1, math.min(column + columns, #view.records.columns)))
  end
end

--- Shows the whole of a cell, which its column may have cut off, and how it was written.
---@param view sag.View
function M.describe(view)
  local row, position = view:cursor()
  local cell = row and view.records.rows[row] and view.records.rows[row].cells[position]
  if not cell then
    return server.notify("there is no cell under the cursor", vim.log.levels.WARN)
  end
  local column = view.records.columns[position]
  local lines = {
    ("%s: %s"):format(column.name, table.concat({ column.type, column.format }, ", ")),
    "written: " .. cell.text,
    "read as: " .. (cell.value or "missing") .. (cell.outlier and " (an outlier, which keeps its text)" or ""),
  }
  vim.lsp.util.open_floating_preview(lines, "", { focus_id = "sag.cell" })
end

---@param view sag.View
---@param path string
function M.save(view, path)
  execute(view, "sag.records.save", { target = vim.uri_from_fname(path) }, function(saved)
    server.notify(saved.message, vim.log.levels.INFO)
  end)
end

--- Opens the reading of a data file as a .sag file, with its choices.
---@param view sag.View
---@param on_open fun(buffer: integer)
function M.refine(view, on_open)
  if view.document then
    return show_beside(view, view.document)
  elseif not view.records or view.failure then
    return server.notify("there is no reading to refine")
  end
  scaffold(view, view.records.grammar, view.params.choices, on_open)
end

return M
