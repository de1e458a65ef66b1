---@type vim.lsp.Config
return {
  cmd = { "sag", "lsp" },
  filetypes = { "sag" },
  root_markers = { ".git" },
  capabilities = {
    experimental = { sag = true, sagRecords = true },
    workspace = { codeLens = { refreshSupport = true } },
  },
  handlers = {
    ["sag/status"] = function(_, status, context)
      require("sag.jobs").on_status(status, context.client_id)
    end,
    ["workspace/codeLens/refresh"] = function(_, _, context)
      local client = vim.lsp.get_client_by_id(context.client_id)
      for buffer in pairs(client and client.attached_buffers or {}) do
        require("sag.lenses").refresh(buffer, client)
      end
      return vim.NIL
    end,
    ["textDocument/inlayHint"] = function(...)
      require("sag.hints").on_hints(...)
    end,
    ["textDocument/publishDiagnostics"] = function(...)
      require("sag.unnamed").on_diagnostics(...)
    end,
    ["sag/showPreview"] = function(_, params, context)
      local unnamed = require("sag.unnamed").buffer(params.uri, context.client_id)
      require("sag.preview").open(unnamed or vim.uri_to_bufnr(params.uri))
    end,
    ["sag/showRecords"] = function(_, params, context)
      local unnamed = require("sag.unnamed").buffer(params.uri, context.client_id)
      require("sag.records").show_document(unnamed or vim.uri_to_bufnr(params.uri))
    end,
  },
  on_exit = function(code, signal)
    require("sag.server").on_exit(code, signal)
  end,
}
