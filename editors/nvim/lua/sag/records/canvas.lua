--- Lines of highlighted text, some of which lead somewhere.

---@alias sag.Chunk { [1]: string, [2]: string? } a text and its highlight group

---@class sag.Canvas
---@field width integer where prose is wrapped
---@field lines string[]
---@field marks { line: integer, first: integer, last: integer, group: string }[] counted from 0, in bytes
---@field links table<integer, sag.Link?> by line, from 1
local Canvas = {}
Canvas.__index = Canvas

---@class sag.Link what a line stands for; one of its fields is set
---@field range? lsp.Range
---@field choice? sag.Choice
---@field reading? sag.Reading
---@field source? integer

---@param width integer
---@return sag.Canvas
function Canvas.new(width)
  return setmetatable({ width = math.max(width, 20), lines = {}, marks = {}, links = {} }, Canvas)
end

---@param chunks sag.Chunk[]
---@param link? sag.Link
function Canvas:line(chunks, link)
  local texts, bytes = {}, 0
  for _, chunk in ipairs(chunks) do
    local text, group = chunk[1], chunk[2]
    if group and text ~= "" then
      table.insert(self.marks, { line = #self.lines, first = bytes, last = bytes + #text, group = group })
    end
    table.insert(texts, text)
    bytes = bytes + #text
  end
  table.insert(self.lines, table.concat(texts))
  self.links[#self.lines] = link
end

--- Wraps a text, with its further lines indented as far as the `lead` reaches.
---@param lead sag.Chunk
---@param text sag.Chunk
---@param link? sag.Link
function Canvas:paragraph(lead, text, link)
  local indent = vim.api.nvim_strwidth(lead[1])
  local line = nil
  for word in vim.gsplit(text[1], " ", { plain = true }) do
    local longer = line and line .. " " .. word or word
    if line and indent + vim.api.nvim_strwidth(longer) > self.width then
      self:line({ lead, { line, text[2] } }, link)
      lead, longer = { (" "):rep(indent) }, word
    end
    line = longer
  end
  self:line({ lead, { line or "", text[2] } }, link)
end

local namespace = vim.api.nvim_create_namespace("sag.records")

---@param buffer integer
function Canvas:show(buffer)
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, self.lines)
  vim.bo[buffer].modifiable = false
  for _, mark in ipairs(self.marks) do
    vim.api.nvim_buf_set_extmark(buffer, namespace, mark.line, mark.first, {
      end_col = mark.last,
      hl_group = mark.group,
    })
  end
end

return Canvas
