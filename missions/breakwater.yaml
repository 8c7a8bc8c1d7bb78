# A harbour breakwater of 14.5 x 12 m blocks with 4 m gaps. The AUV is told nothing about it.
format: 1
name: Breakwater
bounds: { min: [-26, -34, -4], max: [28, 20, 0] }
start: { position: [-3, 12, -2], heading: 180 }
goals:
  - { position: [-2, -26, -2], radius: 2 }
p_safe: 0.99
p_goal: 0.9
vehicle: { profile: auv }
map: { resolution: 0.5 }
world:
  boxes:
    - { min: [-42, -14.5, -8], max: [-30, 0, 2] }
    - { min: [-26, -14.5, -8], max: [-14, 0, 2] }
    - { min: [-10, -14.5, -8], max: [2, 0, 2] }
    - { min: [6, -14.5, -8], max: [18, 0, 2] }
    - { min: [22, -14.5, -8], max: [34, 0, 2] }
