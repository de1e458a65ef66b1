--- Finds, restarts and talks to the language server.

local M = {}

M.install_advice = "Run `scripts/install nvim` in a checkout of sag, or set its path: see :help sag-settings"

local SIGTERM = 15
local POLL_MILLISECONDS = 10

--- Control characters are shown as such, since messages may quote a user's file.
---@param message string
---@param level? integer an error by default
function M.notify(message, level)
  vim.notify("sag: " .. vim.fn.strtrans(message), level or vim.log.levels.ERROR)
end

--- Nil if the user starts the server with a function.
---@return string?
function M.program()
  local command = vim.lsp.config.sag.cmd
  return type(command) == "table" and command[1] or nil
end

---@return boolean
function M.check_installed()
  local program = M.program()
  local missing = program and vim.fn.executable(program) == 0
  if missing then
    M.notify(("cannot find `%s`. %s"):format(program, M.install_advice), vim.log.levels.WARN)
  end
  return not missing
end

---@param buffer integer
---@return vim.lsp.Client?
function M.client(buffer)
  return vim.lsp.get_clients({ name = "sag", bufnr = buffer })[1]
end

--- Finds or starts a server for a data file, and waits until it takes requests. The file is not attached to it.
---@param path string
---@param on_ready fun(client: vim.lsp.Client)
function M.for_file(path, on_ready)
  if not M.check_installed() then
    return
  end
  local config = vim.deepcopy(vim.lsp.config.sag)
  config.root_dir = type(config.root_dir) == "string" and config.root_dir or vim.fs.root(path, config.root_markers)
  local id = vim.lsp.start(config, {
    attach = false,
    reuse_client = function(client)
      return client.name == "sag" and not client:is_stopped()
    end,
  })
  local function poll()
    local client = id and vim.lsp.get_client_by_id(id)
    if client and client.initialized then
      on_ready(client)
    elseif client then
      vim.defer_fn(poll, POLL_MILLISECONDS)
    end
  end
  poll()
end

--- Some versions of Neovim decode JSON's `null` as `vim.NIL`, which counts as true.
---@generic T
---@param value T
---@return T
function M.without_nulls(value)
  if type(value) == "table" then
    for key, item in pairs(value) do
      value[key] = M.without_nulls(item)
    end
  elseif value == vim.NIL then
    return nil
  end
  return value
end

--- A handler that reports a refusal.
---@param on_done? fun(result: any)
---@return lsp.Handler
function M.on_reply(on_done)
  return function(failure, result)
    if failure then
      M.notify(failure.message)
    elseif on_done then
      on_done(result)
    end
  end
end

---@param buffer integer
---@return vim.lsp.Client?
local function attached_client(buffer)
  local client = M.client(buffer)
  if not client then
    M.notify("no server is attached to this buffer: open a .sag file, or see :checkhealth sag")
  end
  return client
end

--- Runs a command of the server on a buffer.
---@param buffer integer
---@param command string
---@param params table what to send besides the buffer's URI
---@param on_done? fun(result: any)
function M.execute(buffer, command, params, on_done)
  local client = attached_client(buffer)
  if client then
    local argument = vim.tbl_extend("error", params, { uri = vim.uri_from_bufnr(buffer) })
    local call = { command = command, arguments = { argument } }
    client:request("workspace/executeCommand", call, M.on_reply(on_done), buffer)
  end
end

--- Sends a request about a buffer.
---@param buffer integer
---@param method string
---@param params table what to send besides the buffer's URI
---@param on_done fun(result: any, client: vim.lsp.Client)
function M.request(buffer, method, params, on_done)
  local client = attached_client(buffer)
  if client then
    local on_reply = M.on_reply(function(result)
      on_done(result, client)
    end)
    client:request(method, vim.tbl_extend("error", params, { uri = vim.uri_from_bufnr(buffer) }), on_reply, buffer)
  end
end

function M.restart()
  local clients = vim.lsp.get_clients({ name = "sag" })
  for _, client in ipairs(clients) do
    client:stop(true)
  end
  -- The old client's diagnostics and lenses go once it has detached.
  vim.wait(10000, function()
    return not vim.iter(clients):any(function(client)
      return vim.lsp.get_client_by_id(client.id) ~= nil
    end)
  end)
  if M.check_installed() then
    vim.lsp.enable("sag")
    vim.cmd.doautoall("nvim.lsp.enable FileType")
  end
end

---@param code integer
---@param signal integer
function M.on_exit(code, signal)
  if code ~= 0 or (signal ~= 0 and signal ~= SIGTERM) then
    vim.schedule(function()
      M.notify("the server stopped. Start it again with :Sag restart")
    end)
  end
end

return M
