### The sentences of a letter, in the Fluent format (https://projectfluent.org).
### Keep the name before each equals sign. A sentence may use or leave out any of its { $values }.
### A letter gives the student's name, and uses no pronoun for the student.

## The language. A column may call it by its file's name, or by any of these names.

language-names = English, inglés
# One of: comma, point, space, none.
thousands = comma

## Around the letter

title = School placement for { $name }
greeting = Dear family of { $name },
closing = If you have questions about this result, please contact the admissions office.

## Small parts

seats = { $count } { $count ->
    [one] seat
   *[other] seats
  }
students = { $count } { $count ->
    [one] student
   *[other] students
  }
and = { $first } and { $second }
or = { $first } or { $second }
choice = { $school } (choice { $rank })
choice-unlisted = { $school } (not on the application)
ground-priority = priority { $value }
ground-score = score { $value }
ground-lottery = lottery number { $value }
ground-draw = lottery position { $value }
no-grounds = none
place = number { $position }
place-with-grounds = number { $position }, with { $grounds }

## The result

has-seat = { $name } has a seat at { $school }.
has-no-seat = { $name } has no seat.
not-given-seat = { $name } has not been given a seat.
none-offered = No school on the application offered one.
none-listed = The application lists no school.
in-reserve = It is one that the school reserves for the group { $group }.
in-block = It is { $count ->
    [one] the
   *[other] one of the
  } school's { $seats }.
is-best = No school on the application is ranked higher.
by-guarantee = { $name } had a guarantee there.
by-guarantee-beside = { $name } had a guarantee there, and keeps it although the school had no other seat for { $name }.
by-twin = { $name } joins a brother or sister of the same age group there, even if the school is full.
by-fallback = { $name } had no seat from the application, and so was given one of those that were left. Schools with such a seat were tried in this order: { $steps }.
then = { $first }; then { $second }
by-lottery = by lottery
fallback-unknown = So it is not known which of the seats that were left would suit { $name }.
fallback-full = Every other seat that { $name } may take has gone to another student too.
reordered = To keep the family together, the schools at a site where a brother or sister had been given a seat were tried first.
not-reached = So { $schools } { $count ->
    [one] was
   *[other] were
  } not reached.

## A later round

round = This is round { $round } of admissions.
round-withdrew-offer = The application was withdrawn, and the offer of { $school } was given up.
round-withdrew = The application was withdrawn.
round-accepted = The offer was accepted, so nothing has changed, and the other choices were dropped.
round-declined-placed = The offer of { $school } was declined. A higher choice has now offered a seat.
round-declined = The offer of { $school } was declined. Only higher choices were considered.
round-kept = Nothing has changed: { $name } keeps the offer of the round before.
round-moved = { $name } has moved up from { $school }, and no longer has that seat.
round-new = { $name } is new in this round.
round-placed = { $name } had no seat in the round before.
round-unplaced = Nothing has changed: { $name } had no seat in the round before either.
round-declined-earlier = An earlier offer of { $schools } was declined, and is not made again.
round-queues-last = The application came in round { $round }, and so stands behind all earlier ones.

## Each school that the student prefers

ranked-equal = { $school }, ranked equal on the application and put first by the lottery,
no-seats = { $school } has no seats to offer.
not-on-list = { $school } is also on the application, but could not be considered: the school's own list of applicants does not include { $name }.
offers-kept = { $school } has no free seat that { $name } may take.
full = { $school } is full, with { $seats }. It ranks every student whom it admitted above { $name }.
full-this-round = { $school } is full, with { $seats }. It ranks every student whom it admitted in this round above { $name }.
full-by-reserves = { $school } is full, with { $seats }. It admitted { $students } whom it ranks below { $name }, to seats that it reserves for another group.
not-eligible = { $school } has no seat that { $name } may take.
blocks-full = { $school } has filled every seat that { $name } may take.
claim-on-seat = { $school } has a seat to which { $name } has a claim.
claim-on-free-seat = { $school } has a free seat, to which { $name } has a claim.
claim-by-rules = { $school } admitted a student before whom { $name } comes by its rules.
claim-when-full = { $school } is full, with { $seats }, and by its rules { $name } comes before a student who was admitted.
waived = That priority was waived by consent. It could only have kept other students out, and could not have won the seat: without the consent, { $name } would have exactly the same result.
waived-this-round = That priority was waived by consent. It could only have kept other students out, and could not have won the seat: without the consent, { $name } would have exactly the same result in this round.
waived-in-step = That priority was waived by consent, in a step where it could only have kept other students out.
stays-with-twin = But { $name } was kept with a brother or sister of the same age group, and so did not compete for it.
lottery-passed = { $school } gave a seat to a student who has the same priority as { $name }, and a worse lottery number. Under these rules a lottery number breaks ties, but is no right to a seat.
lottery-waived = It could only have kept other students out, and could not have won { $name } the seat.
lottery-waived-in-step = It was set aside in a step where it could only have kept other students out.
overridden-by-boston = This method fills seats for good from first choices, then from second choices, and so on. So listing a school earlier counts for more than priority.
overridden-by-trade = This method lets students trade their priorities, so a seat can go to a student whom the school ranks lower.
overridden = This method may pass over a claim without asking, if every assignment that grants it could itself be challenged by another student.
kept-seats = Offers of earlier rounds hold { $seats }, and are never taken back.

## Where the student stands at such a school, without a policy

standing = Of its { $count } { $count ->
    [one] applicant
   *[other] applicants
  }, { $name } is { $place }.
no-priority = { $name } has no priority or score there, and so comes after all who have one.
seats-of-group = the { $seats } reserved for the group { $group }
seats-for-all = the { $seats } open to everyone
reserve-unused = No student of the group was admitted to { $seats }; such seats are then opened to everyone.
all-reserved = All of its seats are reserved and were filled as such.
nobody-open = It admitted nobody to an open seat.
last = The last student admitted
last-this-round = The last student admitted in this round
last-to = { $last } to { $seats }
last-is = { $last } is { $place }.
last-by-priority = { $last } is { $place }, so the school's priorities decided.
last-by-lottery = { $last } is { $place }, so the lottery decided.
waiting = { $name } is number { $place } on its waiting list.
waiting-next = { $name } is next for { $seats }.
waiting-for = { $name } is number { $place } on the waiting list for { $seats }.
unfilled-reserves = any reserved seat that its group leaves unfilled
group-ahead = If one of those falls free, it first goes to a student of the group who has an open seat there, and that seat is freed in its place. That holds for { $students }.

## The same under a policy

# To translate the label of a block NAME, add a sentence block-NAME that uses { $count }.
open-seats = { $count } open { $count ->
    [one] seat
   *[other] seats
  }
named-seats = { $count } "{ $block }" { $count ->
    [one] seat
   *[other] seats
  }
reserved-seats = { $seats } reserved for the group { $group }
ineligible = { $name } is not eligible for its { $seats }, which { $count ->
    [one] is
   *[other] are
  } for a student who { $condition }.
handed-on = { $count ->
    [one] One such seat was not filled, and counts
   *[other] { $count } such seats were not filled, and count
  } among the school's { $seats }.
last-seat = The last seat went to a student { $why }.
last-of-block = { $count ->
    [one] Its
   *[other] The last of its
  } { $seats } went to a student { $why }.
has-block = It has { $seats }.
waiting-for-block = { $name } is number { $place } on the waiting list for { $count ->
    [one] that seat
   *[other] those
  }.
holders-ahead = If { $count ->
    [one] it
   *[other] one of them
  } falls free, it first goes to a student who has another seat there, and that seat is freed in its place. That holds for { $students }.
why-guarantee = who had a guarantee there
why-first = who comes first by { $what }: { $last }, against { $own } for { $name }
why-first-of-equals = who is equal to { $name } by every criterion, and comes first by { $what }: { $last }, against { $own } for { $name }
what-priorities = the school's own priorities
what-lottery = the lottery
who = who { $condition }
with-value = with { $what } { $value }
no-value = no value
metres = { $count } m

## A policy's conditions, as they follow "a student who", and its criteria.
## To translate the label of a column or fact NAME, add a sentence label-NAME.

is-guaranteed = is guaranteed a seat
is-late = applied late
has-sibling-offered = has a sibling who was offered a seat there
has-yes = has yes for { $what }
not = is not one who { $condition }
not-all = is not one who { $condition }
always = applies
never = does not exist
compare = has { $what } { $relation ->
    [equal] equal to
    [unequal] other than
    [less] below
    [at-most] of at most
    [greater] above
   *[at-least] of at least
  } { $value }
compare-dates = has { $what } { $relation ->
    [equal] on
    [unequal] not on
    [less] before
    [at-most] on or before
    [greater] after
   *[at-least] on or after
  } { $value }
distance = distance
of-school = the school's { $what }
school-id = the school's id
comes-first = a student who { $condition } comes first
first-where = first those where the student { $condition }
order-by = by { $what }, the { $first ->
    [earliest] earliest
    [latest] latest
    [nearest] nearest
    [farthest] farthest
    [lowest] lowest
   *[highest] highest
  } first

## The method

by-deferred-acceptance = Seats were assigned by deferred acceptance, which never passes over a priority.
usual-same = Deferred acceptance, the usual method, never passes over a priority. It would have given { $name } the same result.
usual-other = Deferred acceptance, the usual method, never passes over a priority. It would have given { $name } a seat at { $school }.
usual-none = Deferred acceptance, the usual method, never passes over a priority. It would have given { $name } no seat.
loss = The two differ since some other children have other seats. That changes who has a brother or sister at each school, and which seats are left.
all-consent = This run assumes that every student consents, whatever they answered.
no-cutoff = In this assignment some priorities were passed over, so the place of a last student admitted is not a cutoff that assures a seat.
no-cutoff-lottery = In this assignment some lottery numbers or priorities were passed over, so the place of a last student admitted is not a cutoff that assures a seat.
lottery = Ties were broken by a lottery, from the seed "{ $seed }".
lottery-single = It gives each student one position for all schools, and a lower one comes first.
lottery-multiple = It has a separate draw at each school, and a lower position comes first.
lottery-family = Brothers and sisters share one draw.
lottery-tickets = { $name } had { $count } tickets, of which the best counted.
