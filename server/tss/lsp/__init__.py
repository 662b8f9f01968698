"""Internal. The language server.

It has four threads, and each thing that can change belongs to one of them.

| Thread | Its work | What it owns |
|---|---|---|
| The event loop | Messages, and reading open buffers | `Session`, buffers, documents and their readers |
| `Session.slow` | Verdicts, stepping, and fixes that need verdicts | The analysis in `Document.checked` |
| `Session.quick` | Other requests that may take a while | `Buffer.quick_analysis` |
| `Session.verifier` | Writing proofs, and waiting for Coq | An analysis that it makes for each job |

A handler takes what its job needs on the event loop, hands the job to a worker, and stores or converts the
result back on the event loop. What passes between them is a `Unit`, a verdict or a diagnostic. These do not
change, except to remember a value that any thread would work out alike.

A job that reads files makes its own `Reader`. It looks up imports in `Workspace`, whose list of documents is
replaced and never altered, and in `Disk`, which any thread may use.
"""
