# A rocky canyon, 28 m long and about 9 m wide, that the AUV must first find.
format: 1
name: Canyon
bounds: { min: [-26, -20, -4], max: [26, 48, 0] }
start: { position: [-10, -12, -2], heading: 0 }
goals:
  - { position: [-8, 40, -2], radius: 2 }
p_safe: 0.99
p_goal: 0.9
p_mission: 0.999
vehicle: { profile: auv }
map: { resolution: 0.5 }
world:
  boxes:
    - { min: [-34, 0, -8], max: [-5.3, 4, 2] }
    - { min: [4.6, 0, -8], max: [34, 4, 2] }
    - { min: [-34, 4, -8], max: [-4.2, 8, 2] }
    - { min: [5.4, 4, -8], max: [34, 8, 2] }
    - { min: [-34, 8, -8], max: [-2.7, 12, 2] }
    - { min: [6.6, 8, -8], max: [34, 12, 2] }
    - { min: [-34, 12, -8], max: [-1.8, 16, 2] }
    - { min: [7.3, 12, -8], max: [34, 16, 2] }
    - { min: [-34, 16, -8], max: [-2.9, 20, 2] }
    - { min: [6.2, 16, -8], max: [34, 20, 2] }
    - { min: [-34, 20, -8], max: [-4.6, 24, 2] }
    - { min: [4.4, 20, -8], max: [34, 24, 2] }
    - { min: [-34, 24, -8], max: [-5.4, 28, 2] }
    - { min: [3.7, 24, -8], max: [34, 28, 2] }
