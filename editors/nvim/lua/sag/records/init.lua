--- The splits that show a data file, or the data of a block, as records.

local View = require("sag.records.view")
local actions = require("sag.records.actions")
local outliers = require("sag.records.outliers")

local M = {}

--- By the view's own buffer.
---@type table<integer, sag.View>
local views = {}

local HIGHLIGHTS = {
  sagRecordsName = "Title",
  sagRecordsType = "Type",
  sagRecordsNote = "Comment",
  sagRecordsLine = "LineNr",
  sagRecordsLink = "Special",
  sagRecordsDoubt = "DiagnosticWarn",
  sagRecordsChosen = "DiagnosticOk",
  sagRecordsOutlier = "DiagnosticError",
  sagRecordsStale = "NonText",
}

local WINDOW_OPTIONS = {
  number = false,
  relativenumber = false,
  signcolumn = "no",
  foldcolumn = "0",
  wrap = false,
  list = false,
  spell = false,
  cursorline = true,
  winbar = "%{%v:lua.require'sag.records'.winbar()%}",
}

--- The most needed first, since a narrow window drops the last.
local HINTS = { "<CR> go, choose", "]o outlier", "s save", "g? help", "u undo", "r refine", "q close" }

---@param view sag.View
function M.refine(view)
  actions.refine(view, function(document)
    -- The file's own records take over, and follow its edits.
    M.show_document(document, view:window())
  end)
end

--- Without a path it asks for one, and also before it replaces that file.
---@param view sag.View
---@param path? string
function M.save(view, path)
  if path then
    return actions.save(view, path)
  end
  local stem = vim.fn.fnamemodify(vim.uri_to_fname(view.records and view.records.uri or view.params.uri), ":.:r")
  local prompt = "Save as .jsonl, .csv, .parquet or reader.sag: "
  vim.ui.input({ prompt = prompt, default = stem .. ".jsonl", completion = "file" }, function(name)
    local target = name and name ~= "" and vim.fs.normalize(vim.fs.abspath(name))
    if target and (not vim.uv.fs_lstat(target) or vim.fn.confirm("Replace " .. name .. "?", "&Yes\n&No", 2) == 1) then
      actions.save(view, target)
    end
  end)
end

---@param action fun(view: sag.View, step: integer)
---@param sign 1|-1
---@param is_counted? boolean
---@return fun(view: sag.View)
local function towards(action, sign, is_counted)
  return function(view)
    action(view, sign * (is_counted and vim.v.count1 or 1))
  end
end

---@type { [1]: string, [2]: fun(view: sag.View), [3]: string }[]
local KEYS = {
  { "<CR>", actions.follow, "Go to the cell in its file, or choose this answer or grammar" },
  { "<2-LeftMouse>", actions.follow, "The same as <CR>" },
  { "]o", towards(outliers.jump, 1), "Next outlier" },
  { "[o", towards(outliers.jump, -1), "Previous outlier" },
  { "]]", towards(actions.turn, 1, true), "Next page" },
  { "[[", towards(actions.turn, -1, true), "Previous page" },
  { "<Tab>", towards(actions.step, 1, true), "Next column" },
  { "<S-Tab>", towards(actions.step, -1, true), "Previous column" },
  { "K", actions.describe, "Show the cell as written and as read" },
  { "u", actions.undo, "Undo the last choice" },
  { "s", M.save, "Save the records or the reader" },
  { "r", M.refine, "Open the reading as a .sag file" },
}

--- The view in the current window.
---@return sag.View?
function M.current()
  return views[vim.api.nvim_get_current_buf()]
end

--- The keys; or the columns' names, once those have scrolled out of sight.
---@return string
function M.winbar()
  local view, width = M.current(), vim.api.nvim_win_get_width(0)
  if view and view.grid and vim.fn.line("w0") > view.grid.names then
    local left = vim.fn.winsaveview().leftcol
    local shown = ([[\%%>%dv.*\%%<%dv]]):format(left, left + width + 2)
    return "%#sagRecordsName#" .. vim.fn.matchstr(view.canvas.lines[view.grid.names], shown):gsub("%%", "%%%%")
  end
  local hints = HINTS[1]
  for _, hint in ipairs(vim.list_slice(HINTS, 2)) do
    hints = #hints + #hint + 3 <= width and hints .. "   " .. hint or hints
  end
  return "%#sagRecordsNote#" .. hints
end

---@param params sag.ReadParams
---@param document? integer
---@return sag.View
local function create(params, document)
  for group, link in pairs(HIGHLIGHTS) do
    vim.api.nvim_set_hl(0, group, { link = link, default = true })
  end
  local buffer = vim.api.nvim_create_buf(false, true)
  local view = View.new(buffer, params, document)
  views[buffer] = view
  vim.b[buffer].sag_source = document
  local name = vim.fs.basename(vim.uri_to_fname(params.uri))
  vim.api.nvim_buf_set_name(buffer, ("sag://%d/%s (records)"):format(buffer, name))
  vim.bo[buffer].bufhidden = "wipe"
  vim.bo[buffer].undolevels = -1
  -- It quotes data, which must not set options.
  vim.bo[buffer].modeline = false
  for _, key in ipairs(KEYS) do
    vim.keymap.set("n", key[1], function()
      key[2](view)
    end, { buffer = buffer, nowait = true, desc = key[3] })
  end
  vim.keymap.set("n", "q", "<Cmd>bwipeout<CR>", { buffer = buffer, nowait = true, desc = "Close the records" })
  vim.keymap.set("n", "g?", "<Cmd>help sag-records<CR>", { buffer = buffer, desc = "Help" })
  vim.api.nvim_create_autocmd("BufWipeout", {
    buffer = buffer,
    callback = function()
      views[buffer] = nil
      view:close()
    end,
  })
  return view
end

---@param params sag.ReadParams
---@param document? integer
---@param window? integer where to show a new view; by default, below
---@return sag.View
local function show(params, document, window)
  local view = vim.iter(vim.tbl_values(views)):find(function(it)
    return it.document == document and it.params.uri == params.uri
  end) or create(params, document)
  view.params = params
  if vim.fn.bufwinid(view.buffer) == -1 then
    if window then
      vim.api.nvim_win_set_buf(window, view.buffer)
    else
      local height = math.floor(vim.api.nvim_win_get_height(0) * (document and 0.55 or 0.85))
      window = vim.api.nvim_open_win(view.buffer, false, { split = "below", height = math.max(height, 1) })
    end
    for option, value in pairs(WINDOW_OPTIONS) do
      vim.wo[window][0][option] = value
    end
    vim.bo[view.buffer].filetype = "sagrecords"
  end
  view:draw()
  view:refresh(true)
  return view
end

--- Shows a data file's records, and goes there.
---@param path string
---@param grammar? string the path of a .sag file
function M.show_file(path, grammar)
  local is_blank = vim.fn.bufname() == "" and vim.bo.buftype == "" and not vim.bo.modified
  local window = (is_blank or M.current()) and vim.api.nvim_get_current_win() or nil
  local view = show({ uri = vim.uri_from_fname(path), grammar = grammar and vim.uri_from_fname(grammar) }, nil, window)
  vim.api.nvim_set_current_win(vim.fn.bufwinid(view.buffer))
end

--- Shows the records of a .sag buffer's active block. The cursor stays where it is.
---@param document integer
---@param window? integer
function M.show_document(document, window)
  show({ uri = vim.uri_from_bufnr(document) }, document, window)
end

--- Brings a .sag buffer's view up to date, if it has one.
---@param document integer
function M.refresh(document)
  for _, view in pairs(views) do
    if view.document == document then
      view.params.uri = vim.uri_from_bufnr(document)
      view:refresh()
    end
  end
end

local group = vim.api.nvim_create_augroup("sag.records", {})

vim.api.nvim_create_autocmd({ "BufWritePost", "FileChangedShellPost", "FocusGained" }, {
  group = group,
  callback = function(event)
    local changed = event.event ~= "FocusGained" and vim.uri_from_bufnr(event.buf)
    for _, view in pairs(views) do
      if not view.document and (not changed or changed == view.params.uri or changed == view.params.grammar) then
        view:refresh(changed == view.params.uri)
      end
    end
  end,
})

vim.api.nvim_create_autocmd("WinResized", {
  group = group,
  callback = function()
    for _, view in pairs(views) do
      view:draw()
    end
  end,
})

return M
