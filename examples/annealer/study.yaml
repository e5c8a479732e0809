name: What each part of the annealer is worth
plugins: [parts.py]
instances:
  - {graph: {name: watts-strogatz, nodes: 300, degree: 4, seed: 1}, problem: {name: cnp, budget: 45}}
  - {graph: {name: grid, rows: 20, columns: 20}, problem: {name: cnp, budget: 50}}
strategies:
  whole: anneal
  no-recut: {name: anneal, moves: [shift, delete]}
  no-shift: {name: anneal, moves: [delete, recut]}
  no-delete: {name: anneal, moves: [shift, recut]}
  own-move: {name: anneal, moves: [shift, delete, recut, hand-over]}
  own-cooling: {name: anneal, cooling: cosine}
seeds: 10
stop: {max_evaluations: 3000}
