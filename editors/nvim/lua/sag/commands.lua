--- The subcommands of `:Sag`.

local jobs = require("sag.jobs")
local records = require("sag.records")
local server = require("sag.server")

local M = {}

local FORMATS = { "regex", "lark", "abnf", "emit" }
local MAX_ARGUMENTS = { read = 2, save = 1, copy = 1, check = 1 }

--- The current buffer; in a preview or among records, the buffer that it shows.
---@return integer
local function source()
  return vim.b.sag_source or vim.api.nvim_get_current_buf()
end

--- Acts on the block under the cursor.
---@param command string
---@param params? table
---@param on_done? fun(result: any)
local function on_job(command, params, on_done)
  server.execute(source(), command, vim.tbl_extend("error", params or {}, { block = jobs.block_at_cursor() }), on_done)
end

--- Asks the server about the job under the cursor.
---@param method string
---@param params table
---@param on_done fun(result: any, client: vim.lsp.Client)
local function ask(method, params, on_done)
  server.request(source(), method, vim.tbl_extend("error", params, { block = jobs.block_at_cursor() }), on_done)
end

---@param path string
---@return string
local function absolute(path)
  return vim.fs.normalize(vim.fs.abspath(path))
end

---@param path? string
---@param grammar? string
local function read(path, grammar)
  local view = records.current()
  if path then
    records.show_file(absolute(path), grammar and absolute(grammar))
  elseif view then
    view:refresh(true)
  elseif vim.bo.filetype == "sag" then
    on_job("sag.job.records")
  elseif vim.bo.buftype ~= "" or vim.fn.bufname() == "" then
    server.notify("say which file to read")
  else
    if vim.bo.modified then
      server.notify("the records are those of the file as it was last written", vim.log.levels.WARN)
    end
    records.show_file(vim.api.nvim_buf_get_name(0))
  end
end

---@type table<string, fun(argument?: string, second?: string)>
local subcommands = {
  read = read,
  refine = function()
    local view = records.current()
    if not view then
      return server.notify("there are no records here: see :Sag read")
    end
    records.refine(view)
  end,
  preview = function()
    on_job("sag.job.preview")
  end,
  run = function()
    on_job("sag.job.run")
  end,
  cancel = function()
    on_job("sag.job.cancel")
  end,
  save = function(path)
    local view = records.current()
    path = path and absolute(path)
    if path and vim.uv.fs_lstat(path) then
      return server.notify(path .. " exists already")
    elseif view then
      return records.save(view, path)
    end
    on_job("sag.job.save", { target = path and vim.uri_from_fname(path) }, function(saved)
      server.notify("saved " .. vim.fn.fnamemodify(vim.uri_to_fname(saved.uri), ":~:."), vim.log.levels.INFO)
    end)
  end,
  copy = function(format)
    if format == "emit" then
      return require("sag.answer").copy_emit(jobs.emits(source(), jobs.block_at_cursor()))
    elseif not vim.list_contains(FORMATS, format) then
      return server.notify("say what to copy: " .. table.concat(FORMATS, ", "))
    end
    ask("sag/export", { format = format }, function(export)
      require("sag.answer").copy(format == "regex" and (export.text:gsub("\n$", "")) or export.text)
    end)
  end,
  check = function(path)
    if not path then
      return server.notify("say which file to check")
    end
    path = absolute(path)
    ask("sag/checkFile", { file = vim.uri_from_fname(path) }, function(check, client)
      require("sag.answer").list_misfits(path, check, client)
    end)
  end,
  lens = function()
    local _, block = jobs.block_at_cursor()
    local line = vim.fn.line(".") - 1
    require("sag.lenses").pick(block and block.start.line or line, block and block["end"].line or line)
  end,
  restart = server.restart,
}

local names = vim.tbl_keys(subcommands)
table.sort(names)

---@param words string[]
function M.run(words)
  local subcommand = subcommands[words[1]]
  if not subcommand then
    server.notify(("there is no :Sag %s. Use one of: %s"):format(words[1], table.concat(names, ", ")))
  elseif #words - 1 > (MAX_ARGUMENTS[words[1]] or 0) then
    server.notify("too many arguments for :Sag " .. words[1])
  else
    subcommand(words[2], words[3])
  end
end

---@param word string
---@param line string
---@return string[]
function M.complete(word, line)
  local subcommand = line:match("Sag%s+(%S+)%s")
  if subcommand and subcommand ~= "copy" then
    return MAX_ARGUMENTS[subcommand] and vim.fn.getcompletion(word, "file") or {}
  end
  return vim.tbl_filter(function(name)
    return vim.startswith(name, word)
  end, subcommand and FORMATS or names)
end

return M
