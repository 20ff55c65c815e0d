# The sources in which the WebAssembly module spends its time. Each one makes it larger: see `npm run bench -- wasm`.
set(hot_sources
    support/bit_set support/integer
    frontend/while/outline frontend/while/parser frontend/while/syntax frontend/while/tokens
    interpreter/access interpreter/calls interpreter/evaluation interpreter/machine
    domain/domain domain/term
    domain/value/congruence domain/value/interval domain/value/numeric domain/value/range
    domain/relational/cone domain/relational/dbm domain/relational/matrix domain/relational/polyhedron
    domain/relational/row
    memory/contents memory/memory memory/state
    analysis/semantics/arithmetic analysis/semantics/evaluator analysis/semantics/transfer)
list(TRANSFORM hot_sources REPLACE "(.+)" "${PROJECT_SOURCE_DIR}/core/kildall/\\1.cpp")
