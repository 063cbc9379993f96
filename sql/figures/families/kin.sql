-- Counting kin takes much time and memory, so a run that ends with over 100,000 people gives no rows.
-- On a large study, ask for one run at a time: spehs sql --run N.
WITH ending AS (
    SELECT year, if(sum(alive) <= 100000, $run, 0) AS run
    FROM yearly_tallies
    WHERE run_id = $run
    GROUP BY year
    ORDER BY year DESC
    LIMIT 1
)
SELECT
    year, relation, age, people, living, share_living_known,
    round(people * share_living_known) >= 10 AND share_living_known >= 0.25 AS is_drawn
FROM kin_counts((SELECT year FROM ending), of_run := (SELECT run FROM ending))
WHERE run_id = $run AND sex = 'female' AND age < 90
    AND relation IN (
        'grandmother', 'mother', 'aunt', 'sister', 'first cousin', 'daughter', 'niece', 'granddaughter'
    )
QUALIFY max(living) FILTER (is_drawn) OVER () > 0
ORDER BY relation, age
