--- One records view: its state, its requests, and the place of the cursor in its table.

local outliers = require("sag.records.outliers")
local page = require("sag.records.page")
local server = require("sag.server")

local CONTENT_MODIFIED, CANCELLED = -32801, -32800

---@alias sag.ReadParams { uri: string, source: integer?, grammar: string?, choices: sag.Choice[]? }

---@class sag.View
---@field buffer integer
---@field document integer? the .sag buffer whose active block it shows; nil for a data file
---@field params sag.ReadParams
---@field history sag.ReadParams[] for undo
---@field records sag.Records?
---@field failure string? why `records` is out of date
---@field readings sag.Reading[]
---@field outliers sag.Outliers
---@field canvas sag.Canvas
---@field grid sag.Grid?
---@field wants_ranking boolean? whether `readings` is to be asked for once the records are shown
---@field pending table<string, { cancel: fun()? }?> the latest request of each method
local View = {}
View.__index = View

View.PAGE = 100

---@param buffer integer
---@param params sag.ReadParams
---@param document? integer
---@return sag.View
function View.new(buffer, params, document)
  local view = { buffer = buffer, params = params, document = document, history = {}, readings = {}, pending = {} }
  view.outliers = { list = {}, is_whole = true }
  return setmetatable(view, View)
end

---@param on_ready fun(client: vim.lsp.Client)
function View:with_client(on_ready)
  if not self.document then
    return server.for_file(vim.uri_to_fname(self.params.uri), on_ready)
  end
  local client = vim.api.nvim_buf_is_valid(self.document) and server.client(self.document)
  if client then
    on_ready(client)
  end
end

--- Sends a request about the view's reading, in place of the last one of that method.
---@param method string
---@param extra table
---@param on_done fun(result: any, failure: string?)
function View:request(method, extra, on_done)
  self:cancel(method)
  local request = {}
  self.pending[method] = request
  local function on_reply(failure, result)
    if self.pending[method] == request then
      self.pending[method] = nil
      if not (failure and (failure.code == CONTENT_MODIFIED or failure.code == CANCELLED)) then
        on_done(server.without_nulls(result), failure and vim.fn.strtrans(failure.message))
      end
    end
  end
  self:with_client(function(client)
    if self.pending[method] == request then
      local _, id = client:request(method, vim.tbl_extend("force", self.params, extra), on_reply, self.document)
      request.cancel = id and function()
        client:cancel_request(id)
      end
    end
  end)
end

---@param method string
function View:cancel(method)
  local request = self.pending[method]
  self.pending[method] = nil
  if request and request.cancel then
    request.cancel()
  end
end

function View:close()
  for method in pairs(self.pending) do
    self:cancel(method)
  end
end

--- Shows the page that has this record.
---@param record integer
---@param on_shown? fun()
function View:turn_to(record, on_shown)
  local first = math.floor(math.max(record, 0) / View.PAGE) * View.PAGE
  self:request("sag/records", { first = first, count = View.PAGE }, function(records, failure)
    self.records, self.failure = records or self.records, failure
    self:draw()
    if on_shown then
      on_shown()
    end
  end)
end

--- Reads again. That is cheap if nothing has changed.
---@param and_rank? boolean whether to look for the other grammars that fit, too
function View:refresh(and_rank)
  self.wants_ranking = self.wants_ranking or (and_rank and not self.document)
  self:turn_to(self.records and self.records.first or 0, function()
    if not self.failure then
      outliers.refresh(self)
    end
    if self.wants_ranking then
      self.wants_ranking = false
      self:request("sag/readings", {}, function(readings)
        self.readings = readings or {}
        self:draw()
      end)
    end
  end)
end

--- Reads with other parameters, in a way that can be undone.
---@param params sag.ReadParams
function View:change(params)
  table.insert(self.history, self.params)
  self.params = params
  self:refresh()
end

---@return integer? window the current one, if that shows the view
function View:window()
  local window = vim.api.nvim_get_current_buf() == self.buffer and vim.api.nvim_get_current_win()
  return window or vim.fn.win_findbuf(self.buffer)[1]
end

--- The row of the page and the column at the cursor, both from 1. They may lie outside the table.
---@return integer?, integer?
function View:cursor()
  local window = self:window()
  if not (window and self.grid) then
    return nil, nil
  end
  local line, byte = unpack(vim.api.nvim_win_get_cursor(window))
  local screen_column = vim.api.nvim_strwidth((self.canvas.lines[line] or ""):sub(1, byte)) + 1
  local column = 0
  while (self.grid.starts[column + 1] or math.huge) <= screen_column do
    column = column + 1
  end
  return line - self.grid.top + 1, column
end

--- Puts the cursor on the text of a cell, and scrolls so that it can be seen.
---@param row integer
---@param column integer
function View:move_to(row, column)
  local window, grid = self:window(), self.grid
  if not (window and grid) then
    return
  end
  local line = math.max(1, math.min(grid.top + row - 1, #self.canvas.lines))
  local text, start = self.canvas.lines[line], grid.starts[column] or 1
  local last = (grid.starts[column + 1] or vim.api.nvim_strwidth(text) + 2) - 2
  local byte = vim.fn.match(text, ([[\%%>%dv\%%<%dv\S\|\%%%dv]]):format(start - 1, last + 1, math.max(last, start)))
  vim.api.nvim_win_call(window, function()
    vim.api.nvim_win_set_cursor(window, { line, byte < 0 and #text or byte })
    local left, width = vim.fn.winsaveview().leftcol, vim.api.nvim_win_get_width(window)
    vim.fn.winrestview({ leftcol = column <= 1 and 0 or math.min(math.max(left, last - width), start - 1) })
  end)
end

--- The cursor stays on its cell, though lines come and go above the table.
function View:draw()
  local window, old_grid = self:window(), self.grid
  local row, column = self:cursor()
  local place = window and vim.api.nvim_win_call(window, vim.fn.winsaveview)
  self.canvas, self.grid = page.draw(self, window and vim.api.nvim_win_get_width(window) or vim.o.columns)
  self.canvas:show(self.buffer)
  if not window then
    return
  end
  if row and self.grid and place.lnum >= old_grid.names then
    place.lnum = place.lnum + self.grid.top - old_grid.top
  end
  vim.api.nvim_win_call(window, function()
    vim.fn.winrestview(place)
  end)
  if row and self.records.rows[row] and select(2, self:cursor()) ~= column then
    self:move_to(row, column)
  end
end

return View
