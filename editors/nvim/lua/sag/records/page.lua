--- Draws all that a records view shows: a title, remarks and doubts, the table, and the other grammars that fit.

local Canvas = require("sag.records.canvas")
local grid = require("sag.records.grid")

local M = {}

---@class sag.Records see docs/protocol.md
---@field sources string[]
---@field source integer
---@field uri string
---@field grammar string
---@field title string
---@field emits string[]
---@field remarks { warning: boolean, message: string, range: lsp.Range? }[]
---@field doubt sag.Doubt?
---@field choices sag.Choice[]
---@field columns sag.Column[]
---@field total integer
---@field first integer
---@field rows { line: integer, cells: sag.Cell[] }[]

---@class sag.Column
---@field name string
---@field type string
---@field format string?
---@field unit string?
---@field missing integer
---@field outliers integer
---@field warnings string[]
---@field doubt sag.Doubt?

---@alias sag.Cell { value: string?, text: string, outlier: boolean, range: lsp.Range? }
---@alias sag.Choice { subject: string, reading: string }
---@alias sag.Doubt { question: string, range: lsp.Range, answers: { result: string, choice: sag.Choice }[] }
---@alias sag.Reading { name: string, grammar: string, description: string, answer: string, records: boolean }

local MAX_SOURCES = 200

local NOTE, WARNING = { "note: ", "sagRecordsNote" }, { "warning: ", "sagRecordsDoubt" }

---@param canvas sag.Canvas
---@param subject string
---@param doubt sag.Doubt?
local function ask(canvas, subject, doubt)
  if not doubt then
    return
  end
  local question = { ("%s: %s"):format(subject, doubt.question), "sagRecordsDoubt" }
  canvas:paragraph({ "? ", "sagRecordsDoubt" }, question, { range = doubt.range })
  for position, answer in ipairs(doubt.answers) do
    local reading = vim.fn.strtrans(answer.choice.reading) .. (position == 1 and ", as shown" or "")
    canvas:paragraph({ "  ▸ ", "sagRecordsLink" }, { ("%s (%s)"):format(answer.result, reading) }, {
      choice = answer.choice,
    })
  end
end

---@param canvas sag.Canvas
---@param records sag.Records
local function draw_remarks(canvas, records)
  for _, remark in ipairs(records.remarks) do
    canvas:paragraph(remark.warning and WARNING or NOTE, { remark.message }, { range = remark.range })
  end
  for _, column in ipairs(records.columns) do
    for _, warning in ipairs(column.warnings) do
      canvas:paragraph(WARNING, { ("%s: %s"):format(column.name, warning) })
    end
  end
  for _, choice in ipairs(records.choices) do
    local text = vim.fn.strtrans(("%s is read as %s"):format(choice.subject, choice.reading))
    canvas:paragraph({ "✓ ", "sagRecordsChosen" }, { text })
  end
  ask(canvas, "Layout", records.doubt)
  for _, column in ipairs(records.columns) do
    ask(canvas, column.name, column.doubt)
  end
end

---@param canvas sag.Canvas
---@param title string
local function section(canvas, title)
  canvas:line({})
  canvas:line({ { title, "sagRecordsName" } })
end

---@param canvas sag.Canvas
---@param records sag.Records
local function draw_sources(canvas, records)
  if #records.sources > 1 then
    section(canvas, "Other data of this block")
    for position, name in ipairs(vim.list_slice(records.sources, 1, MAX_SOURCES)) do
      if position - 1 ~= records.source then
        canvas:line({ { "▸ ", "sagRecordsLink" }, { name } }, { source = position - 1 })
      end
    end
  end
end

---@param canvas sag.Canvas
---@param readings sag.Reading[]
---@param shown? string the grammar of the table
local function draw_readings(canvas, readings, shown)
  local others = vim.tbl_filter(function(reading)
    return reading.grammar ~= shown
  end, readings)
  local width = 0
  for _, reading in ipairs(others) do
    width = math.max(width, #reading.name)
  end
  if #others > 0 then
    section(canvas, "Other grammars that fit")
  end
  for _, reading in ipairs(others) do
    local name = { ("▸ %-" .. width .. "s  "):format(reading.name), "sagRecordsLink" }
    canvas:paragraph(name, { reading.answer ~= "" and reading.answer or reading.description }, { reading = reading })
  end
end

---@param view sag.View
---@param width integer
---@return sag.Canvas, sag.Grid?
function M.draw(view, width)
  local canvas, records, table_place = Canvas.new(width), view.records, nil
  if view.failure then
    canvas:paragraph({ "✗ ", "sagRecordsOutlier" }, { view.failure, "sagRecordsOutlier" })
  elseif records then
    canvas:paragraph({ "" }, { ("%s · %s"):format(records.sources[records.source + 1], records.title), "Title" })
  else
    canvas:line({ { "Reading…", "sagRecordsNote" } })
  end
  if records then
    draw_remarks(canvas, records)
    if #records.columns > 0 then
      canvas:line({})
      table_place = grid.draw(canvas, records, view.failure ~= nil)
    end
    if #records.rows < records.total then
      local range = vim.tbl_map(grid.grouped, { records.first + 1, records.first + #records.rows, records.total })
      local place = ("Records %s-%s of %s. [[ and ]] turn the page."):format(unpack(range))
      canvas:paragraph({ "" }, { place, "sagRecordsNote" })
    end
    if #records.emits > 0 then
      section(canvas, "Layout")
      canvas:paragraph({ "" }, { table.concat(records.emits, ", ") })
    end
    draw_sources(canvas, records)
  end
  draw_readings(canvas, view.readings, records and not view.failure and records.grammar or nil)
  return canvas, table_place
end

return M
