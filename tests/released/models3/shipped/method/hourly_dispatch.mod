# A dispatch of each hour by itself, which cheaply finds most of the line limits that bind in a large grid. It is
# master.mod without these rules.

drop commitment_logic;
drop minimum_up_time;
drop minimum_down_time;
drop ramp_up;
drop step_ramp_up;
drop ramp_down;
drop capacity_before_stop;
drop reserve_requirement;
drop product_requirement;
drop enough_capacity;
