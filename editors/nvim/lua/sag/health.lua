--- `:checkhealth sag`

local server = require("sag.server")

local M = {}

---@param program string
local function check_program(program)
  if vim.fn.executable(program) == 0 then
    return vim.health.error(("cannot find `%s`"):format(program), server.install_advice)
  end
  local result = vim.system({ program, "--version" }, { text = true }):wait()
  if result.code == 0 then
    vim.health.ok(("%s at %s"):format(vim.trim(result.stdout), vim.fn.exepath(program)))
  else
    vim.health.error(("`%s` does not run: %s"):format(program, vim.trim(result.stderr)), server.install_advice)
  end
end

function M.check()
  vim.health.start("sag")
  if vim.fn.has("nvim-0.11") == 0 then
    return vim.health.error("Neovim 0.11 or later is needed")
  end
  local program = server.program()
  if program then
    check_program(program)
  end
  local clients = vim.lsp.get_clients({ name = "sag" })
  for _, client in ipairs(clients) do
    vim.health.ok("running for " .. (client.root_dir or "single files"))
  end
  if #clients == 0 then
    vim.health.info("not running: open a .sag file, or use :Sag restart")
  end
  vim.health.info("log: " .. vim.lsp.log.get_filename())
end

return M
