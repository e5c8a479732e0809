name: Four families of metaheuristics beside auto
plugins: [ants.py]
instances:
  - graph: {name: erdos-renyi, nodes: 500, edges: 750, seed: [1, 2]}
    problem: &problem {name: cnp, budget: 15%}
  - graph: {name: watts-strogatz, nodes: 500, degree: 6, seed: [1, 2]}
    problem: *problem
  - graph: {name: scale-free, nodes: 500, edges: 1000, seed: [1, 2]}
    problem: *problem
strategies:
  grasp+pr: {name: grasp, construct: {name: semi-greedy, alpha: 0.3}, crossover: path-relinking}
  ants: {name: multistart, construct: ant, improve: cbns}
  islands: {name: islands, of: [memetic, memetic, macnp], epochs: 10, topology: ring}
  adaptive-lns: {name: lns, destroy: [scatter, ball, split, best-cuts], selector: roulette}
  auto: auto
baseline: auto
seeds: 3
stop: {time_limit: 1}
