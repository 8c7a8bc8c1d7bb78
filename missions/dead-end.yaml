# A bay that points at the goal and is 24 m deep, more than twice the sonar's range.
format: 1
name: Dead end
bounds: { min: [-22, -12, -4], max: [22, 46, 0] }
start: { position: [0, -6, -2], heading: 0 }
goals:
  - { position: [0, 38, -2], radius: 2.5 }
p_safe: 0.99
p_goal: 0.9
vehicle: { profile: auv }
map: { resolution: 0.5 }
world:
  boxes:
    - { min: [-7, 4, -8], max: [-5, 30, 2] }
    - { min: [5, 4, -8], max: [7, 30, 2] }
    - { min: [-7, 28, -8], max: [7, 30, 2] }
