--- Buffers without a name. Neovim calls every one of them `file://`, and cannot find its way back from that.
--- So only the one in use is attached, and what the server says of `file://` goes there.

local M = {}

local URI = "file://"

---@param client vim.lsp.Client?
---@return integer[]
local function attached(client)
  return vim.tbl_filter(function(buffer)
    return vim.api.nvim_buf_is_valid(buffer) and vim.uri_from_bufnr(buffer) == URI
  end, vim.tbl_keys(client and client.attached_buffers or {}))
end

--- Nil if the URI is that of a file.
---@param uri string
---@param client_id integer
---@return integer?
function M.buffer(uri, client_id)
  return uri == URI and attached(vim.lsp.get_client_by_id(client_id))[1] or nil
end

---@param buffer integer
---@param client vim.lsp.Client
local function take_over(buffer, client)
  local buffers = attached(client)
  local is_alone = vim.deep_equal(buffers, { buffer })
  if is_alone or client:is_stopped() or not vim.api.nvim_buf_is_loaded(buffer) then
    return
  end
  -- Closing any of them closes the document, so this one is opened afresh.
  for _, other in ipairs(buffers) do
    vim.lsp.buf_detach_client(other, client.id)
  end
  vim.lsp.buf_attach_client(buffer, client.id)
end

---@param buffer integer
---@param client vim.lsp.Client
function M.on_attach(buffer, client)
  if vim.uri_from_bufnr(buffer) ~= URI then
    return
  end
  local function claim()
    if vim.api.nvim_get_current_buf() == buffer and vim.uri_from_bufnr(buffer) == URI and vim.bo.filetype == "sag" then
      take_over(buffer, client)
    end
  end
  local group = vim.api.nvim_create_augroup("sag.unnamed." .. buffer, {})
  vim.api.nvim_create_autocmd("BufEnter", { group = group, buffer = buffer, callback = claim })
  vim.schedule(claim)
end

---@type lsp.Handler
function M.on_diagnostics(failure, params, context)
  if params.uri ~= URI then
    return vim.lsp.handlers["textDocument/publishDiagnostics"](failure, params, context)
  end
  local buffer, client = M.buffer(URI, context.client_id), vim.lsp.get_client_by_id(context.client_id)
  if not (buffer and client) then
    return
  end
  ---@param position lsp.Position
  ---@return integer
  local function column(position)
    local line = vim.api.nvim_buf_get_lines(buffer, position.line, position.line + 1, false)[1] or ""
    return vim.str_byteindex(line, client.offset_encoding, position.character, false)
  end
  local diagnostics = vim.tbl_map(function(it)
    return {
      lnum = it.range.start.line,
      col = column(it.range.start),
      end_lnum = it.range["end"].line,
      end_col = column(it.range["end"]),
      severity = it.severity,
      message = it.message,
      source = it.source,
      code = it.code,
      user_data = { lsp = it },
    }
  end, params.diagnostics)
  vim.diagnostic.set(vim.lsp.diagnostic.get_namespace(client.id), buffer, diagnostics)
end

return M
