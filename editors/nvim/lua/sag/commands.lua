--- The subcommands of `:Sag`.

local jobs = require("sag.jobs")
local server = require("sag.server")

local M = {}

--- Acts on the block under the cursor; in a preview, on the buffer that it shows.
---@param command string
---@param params? table
---@param on_done? fun(result: any)
local function on_job(command, params, on_done)
  local buffer = vim.b.sag_source or vim.api.nvim_get_current_buf()
  server.execute(buffer, command, vim.tbl_extend("error", params or {}, { block = jobs.block_at_cursor() }), on_done)
end

---@type table<string, fun(argument?: string)>
local subcommands = {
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
    path = path and vim.fs.normalize(vim.fs.abspath(path))
    if path and vim.uv.fs_lstat(path) then
      return server.notify(path .. " exists already")
    end
    on_job("sag.job.save", { target = path and vim.uri_from_fname(path) }, function(saved)
      server.notify("saved " .. vim.fn.fnamemodify(vim.uri_to_fname(saved.uri), ":~:."), vim.log.levels.INFO)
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
  elseif #words > (words[1] == "save" and 2 or 1) then
    server.notify("too many arguments for :Sag " .. words[1])
  else
    subcommand(words[2])
  end
end

---@param word string
---@param line string
---@return string[]
function M.complete(word, line)
  local subcommand = line:match("Sag%s+(%S+)%s")
  if subcommand then
    return subcommand == "save" and vim.fn.getcompletion(word, "file") or {}
  end
  return vim.tbl_filter(function(name)
    return vim.startswith(name, word)
  end, names)
end

return M
