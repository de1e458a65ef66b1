--- Draws a page of records as aligned columns.

local M = {}

local GAP = "  "
--- The last column may be wider, since it pushes no other out of sight.
local MAX_WIDTH = 32
--- A name, a type, a format and two counts.
local MAX_HEAD = 5

---@class sag.Grid where the table is on its canvas
---@field names integer the line of the columns' names, from 1
---@field top integer the line of the first record
---@field starts integer[] the screen column at which each column starts, from 1

local width_of = vim.api.nvim_strwidth

---@param number integer
---@return string
function M.grouped(number)
  return number < 1000 and tostring(number) or ("%s,%03d"):format(M.grouped(math.floor(number / 1000)), number % 1000)
end

---@param count integer
---@param noun string
---@return string
function M.counted(count, noun)
  return ("%s %s%s"):format(M.grouped(count), noun, count == 1 and "" or "s")
end

--- The cells that head a column.
---@param column sag.Column
---@return sag.Chunk[]
local function heading(column)
  local cells = {
    { column.name .. (column.doubt and " ?" or ""), column.doubt and "sagRecordsDoubt" or "sagRecordsName" },
    { column.type .. (column.unit and " (" .. column.unit .. ")" or ""), "sagRecordsType" },
    { column.format or "", "sagRecordsNote" },
  }
  cells[#cells + 1] = column.missing > 0 and { M.grouped(column.missing) .. " missing", "sagRecordsNote" } or nil
  cells[#cells + 1] = column.outliers > 0 and { M.counted(column.outliers, "outlier"), "sagRecordsOutlier" } or nil
  return cells
end

---@param cell sag.Cell
---@return sag.Chunk
local function content(cell)
  if cell.outlier then
    return { "!" .. cell.value, "sagRecordsOutlier" }
  end
  return cell.value and { cell.value } or { "·", "sagRecordsNote" }
end

---@param text string
---@param width integer
---@return string
local function shortened(text, width)
  if width_of(text) <= width then
    return text
  end
  text = vim.fn.strcharpart(text, 0, width - 1, true)
  while width_of(text) >= width do
    text = vim.fn.strcharpart(text, 0, vim.fn.strchars(text, true) - 1, true)
  end
  return text .. "…"
end

--- The rows of the table with the line numbers as their first cell, and how many of them are its head.
---@param records sag.Records
---@return sag.Chunk[][], integer
local function rows_of(records)
  local headings, rows = vim.tbl_map(heading, records.columns), {}
  for level = 1, MAX_HEAD do
    local row, is_used = { { level == 1 and "line" or "", "sagRecordsLine" } }, false
    for _, cells in ipairs(headings) do
      table.insert(row, cells[level] or { "" })
      is_used = is_used or row[#row][1] ~= ""
    end
    rows[#rows + 1] = is_used and row or nil
  end
  local head = #rows
  for _, row in ipairs(records.rows) do
    local cells = vim.tbl_map(content, row.cells)
    table.insert(cells, 1, { tostring(row.line), "sagRecordsLine" })
    table.insert(rows, cells)
  end
  return rows, head
end

---@param canvas sag.Canvas
---@param records sag.Records with at least one column
---@param is_stale boolean
---@return sag.Grid
function M.draw(canvas, records, is_stale)
  local rows, head = rows_of(records)
  local widths, starts, rule = {}, {}, {}
  for place in ipairs(rows[1]) do
    local widest = 0
    for _, row in ipairs(rows) do
      widest = math.max(widest, width_of(row[place][1]))
    end
    widths[place] = place == #rows[1] and widest or math.min(widest, MAX_WIDTH)
    starts[place] = (starts[place - 1] or 1) + widths[place] + #GAP
    rule[place] = { ("─"):rep(math.min(widths[place], canvas.width)), "sagRecordsLine" }
  end
  table.insert(rows, head + 1, rule)

  local grid = { names = #canvas.lines + 1, top = #canvas.lines + head + 2, starts = starts }
  table.remove(starts)
  for _, row in ipairs(rows) do
    local chunks = {}
    for place, cell in ipairs(row) do
      local column, text = records.columns[place - 1], shortened(cell[1], widths[place])
      local padding = (" "):rep(widths[place] - width_of(text))
      local is_number = not column or column.type == "integer" or column.type == "decimal"
      local before, after = is_number and padding or "", is_number and "" or padding
      table.insert(chunks, { before })
      table.insert(chunks, { text, is_stale and "sagRecordsStale" or cell[2] })
      table.insert(chunks, { place < #row and after .. GAP or "" })
    end
    canvas:line(chunks)
  end
  return grid
end

return M
