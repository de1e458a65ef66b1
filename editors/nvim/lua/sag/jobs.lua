--- Follows the server's jobs, and keeps the lenses and the preview in step with them.

local M = {}

---@class sag.Status see docs/protocol.md
---@field uri string
---@field blocks { range: lsp.Range }[]

---@param status sag.Status
---@param client_id integer
function M.on_status(status, client_id)
  local client = vim.lsp.get_client_by_id(client_id)
  for buffer in pairs(client and client.attached_buffers or {}) do
    if vim.uri_from_bufnr(buffer) == status.uri then
      vim.b[buffer].sag_block_ranges = vim.tbl_map(function(block)
        return block.range
      end, status.blocks)
      require("sag.lenses").refresh(buffer, client)
      require("sag.preview").refresh(buffer)
    end
  end
end

--- The position of the `examples` block that the cursor is in, counted from 0, and its range.
---@return integer?, lsp.Range?
function M.block_at_cursor()
  local line = vim.fn.line(".") - 1
  for position, range in ipairs(vim.b.sag_block_ranges or {}) do
    if range.start.line <= line and line <= range["end"].line then
      return position - 1, range
    end
  end
end

return M
