# An ablation: the paper's GA, then one ingredient added at a time, and each ingredient alone.
# Time is the budget, because an evaluation costs the strategies very different amounts of it.
name: What each ingredient adds to the GA
instances:
  - graph: {name: erdos-renyi, nodes: 500, edges: 750, seed: [1, 2]}
    problem: &problems [{name: cnp, budget: 15%}, {name: cc-cnp, max_size: 15}]
  - graph: {name: watts-strogatz, nodes: 500, degree: 6, seed: [1, 2]}
    problem: *problems
  - graph: {name: scale-free, nodes: 500, edges: 1000, seed: [1, 2]}
    problem: *problems
strategies:
  ga: &ga {name: ga, population: 20}
  ga+ls: {<<: *ga, improve: two-exchange}
  ga+ls+relinking: {<<: *ga, improve: two-exchange, crossover: path-relinking}
  ga+anneal: {<<: *ga, improve: anneal}
  ls: multistart
  anneal: anneal
  lns: lns
  memetic: memetic
seeds: 5
stop: {time_limit: 1}
