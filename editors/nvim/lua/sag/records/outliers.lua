--- The outliers of a view: in the quickfix list, and one after the other.

local server = require("sag.server")

local M = {}

--- A reply with so many may not be all.
local FULL_REPLY = 1000

---@alias sag.Outlier { record: integer, column: integer, range: lsp.Range, message: string }

---@class sag.Outliers
---@field list sag.Outlier[]
---@field is_whole boolean
---@field quickfix integer? the id of its list

--- A view keeps to one list, and makes none until it has an outlier.
---@param view sag.View
local function fill_quickfix(view)
  local outliers, records = view.outliers, view.records
  local has_list = outliers.quickfix and vim.fn.getqflist({ id = outliers.quickfix }).id ~= 0
  if not has_list and #outliers.list == 0 then
    return
  end
  local items = vim.tbl_map(function(outlier)
    local first, last = outlier.range.start, outlier.range["end"]
    -- Neovim asks for positions in bytes.
    return {
      filename = vim.uri_to_fname(records.uri),
      lnum = first.line + 1,
      col = first.character + 1,
      end_lnum = last.line + 1,
      end_col = last.character + 1,
      text = outlier.message,
    }
  end, outliers.list)
  local list = { title = "Outliers of " .. records.sources[records.source + 1], items = items }
  if has_list then
    vim.fn.setqflist({}, "r", vim.tbl_extend("error", list, { id = outliers.quickfix }))
  else
    vim.fn.setqflist({}, " ", list)
    outliers.quickfix = vim.fn.getqflist({ id = 0 }).id
  end
end

--- Replaces the outliers from a record on.
---@param view sag.View
---@param first integer
---@param on_done? fun()
local function fetch(view, first, on_done)
  view:request("sag/outliers", { first = first }, function(found)
    local outliers = view.outliers
    local list = vim.tbl_filter(function(outlier)
      return outlier.record < first
    end, outliers.list)
    vim.list_extend(list, found or {})
    -- One record may have more outliers than a reply.
    outliers.is_whole = not found or #found < FULL_REPLY or found[#found].record == first
    if not vim.deep_equal(list, outliers.list) then
      outliers.list = list
      fill_quickfix(view)
    end
    if on_done then
      on_done()
    end
  end)
end

---@param view sag.View
function M.refresh(view)
  fetch(view, 0)
end

--- Moves to the next outlier or the one before, and starts over at the other end.
---@param view sag.View
---@param step 1|-1
function M.jump(view, step)
  local row, column = view:cursor()
  local function again()
    M.jump(view, step)
  end
  if row and view.pending["sag/outliers"] then
    return fetch(view, 0, again)
  end
  local list = view.outliers.list
  if not row or #list == 0 then
    return server.notify("there is no outlier", vim.log.levels.INFO)
  end
  local rows = #view.records.rows
  local record = view.records.first + math.max(0.5, math.min(row, rows + 0.5)) - 1
  local function order(outlier)
    return outlier.record ~= record and outlier.record - record or outlier.column + 1 - column
  end
  if not view.outliers.is_whole and order(list[#list]) <= 0 then
    return fetch(view, list[#list].record, again)
  end
  local candidates = step == 1 and vim.iter(list) or vim.iter(list):rev()
  local outlier = candidates:find(function(it)
    return order(it) * step > 0
  end) or list[step == 1 and 1 or #list]
  local function arrive()
    view:move_to(outlier.record - view.records.first + 1, outlier.column + 1)
    vim.api.nvim_echo({ { vim.fn.strcharpart(outlier.message, 0, vim.v.echospace) } }, false, {})
  end
  if view.records.rows[outlier.record - view.records.first + 1] then
    arrive()
  else
    view:turn_to(outlier.record, arrive)
  end
end

return M
