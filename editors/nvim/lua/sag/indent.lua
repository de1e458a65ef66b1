--- Indents as the formatter does, going by the line above.

local M = {}

--- A line without its comment, and with the contents of its strings blanked.
---@param number integer
---@return string
local function code(number)
  local line = vim.fn.getline(number):gsub("\\.", "__"):gsub('"[^"]*"', function(text)
    return ("_"):rep(vim.fn.strdisplaywidth(text))
  end)
  return (line:gsub("//.*", ""):gsub("%s+$", ""))
end

---@param number integer
---@return boolean
local function in_examples(number)
  for above = number - 1, 1, -1 do
    local line = code(above)
    if line:find("^%s*}") then
      return false
    elseif line:find("^%s*examples%f[%W]") then
      return not line:find("}")
    end
  end
  return false
end

---@param line string
---@return boolean
local function starts_declaration(line)
  line = line:gsub("^%s*private%s+", "")
  return (line:find("^%s*%u[^.]*%->") or line:find("^%s*type%s+%u") or line:find("^%s*let%s+[%w_]+%s*[={]")) ~= nil
end

---@param number integer
---@return integer columns -1 keeps the line as it is
function M.of_line(number)
  local line, step = code(number), vim.fn.shiftwidth()
  local above = number - 1
  while above > 0 and code(above) == "" do
    above = above - 1
  end
  local previous = code(above)

  if vim.fn.synIDattr(vim.fn.synID(number, 1, 0), "name") == "sagString" and not line:find("^_") then
    return -1
  elseif above == 0 or line:find("^%s*}") then
    return 0
  elseif in_examples(number) then
    return previous:find(",$") and 2 * step or step
  elseif previous:find("%.$") and not previous:find("%->%s*exists[^.]*%.$") then
    return 0
  elseif previous:find("^%s*}") or previous:find("^examples") or starts_declaration(line) then
    return 0
  end
  local first_marker = previous:match("%->%s*()%[?[?|]") or line:find("^%s*|") and previous:match("^[%a ]*type .-()=.")
  return first_marker and first_marker - 1 or math.max(vim.fn.indent(above), step)
end

return M
