### Las frases de una carta, en el formato Fluent (https://projectfluent.org).
### Conserve el nombre que precede a cada signo igual. Una frase puede usar u omitir cualquiera de sus { $valores }.

language-names = Spanish, español, castellano
thousands = space

## Alrededor de la carta

title = Asignación de escuela de { $name }
greeting = Estimada familia de { $name }:
closing = Si tiene preguntas sobre este resultado, comuníquese con la oficina de admisiones.

## Partes menores

seats = { $count } { $count ->
    [one] cupo
   *[other] cupos
  }
students = { $count } { $count ->
    [one] estudiante
   *[other] estudiantes
  }
and = { $first } y { $second }
or = { $first } o { $second }
choice = { $school } (opción { $rank })
choice-unlisted = { $school } (no figura en la solicitud)
ground-priority = prioridad { $value }
ground-score = puntaje { $value }
ground-lottery = número de sorteo { $value }
ground-draw = posición { $value } en el sorteo
no-grounds = sin datos
place = el lugar { $position }
place-with-grounds = el lugar { $position }, con { $grounds }

## El resultado

has-seat = { $name } tiene un cupo en { $school }.
has-no-seat = { $name } no tiene cupo.
not-given-seat = { $name } no ha recibido un cupo.
none-offered = Ninguna escuela de la solicitud le ofreció uno.
none-listed = La solicitud no indica ninguna escuela.
in-reserve = Es uno de los que la escuela reserva para el grupo { $group }.
in-block = La escuela tiene { $seats }, y este es { $count ->
    [one] ese cupo
   *[other] uno de ellos
  }.
is-best = No hay en la solicitud ninguna escuela de mayor preferencia.
by-guarantee = { $name } tenía el cupo garantizado allí.
by-guarantee-beside = { $name } tenía el cupo garantizado allí, y lo conserva aunque la escuela no tenía otro cupo que darle.
by-twin = { $name } se reúne allí con un hermano o una hermana de su mismo grupo de edad, aunque la escuela esté llena.
by-fallback = { $name } no obtuvo cupo en las escuelas de la solicitud, y por eso recibió uno de los que quedaron libres. Las escuelas con cupos libres se probaron en este orden: { $steps }.
then = { $first }; luego { $second }
by-lottery = por sorteo
fallback-unknown = Por eso no se sabe cuál de los cupos que quedaron libres le correspondería a { $name }.
fallback-full = Todos los demás cupos a los que { $name } puede optar también se dieron a otros estudiantes.
reordered = Para mantener unida a la familia, se probaron primero las escuelas de la sede donde un hermano o una hermana había recibido un cupo.
not-reached = Por eso no se llegó a considerar { $schools }.

## Una ronda posterior

round = Esta es la ronda { $round } de admisiones.
round-withdrew-offer = La solicitud fue retirada, y se renunció a la oferta de { $school }.
round-withdrew = La solicitud fue retirada.
round-accepted = La oferta fue aceptada, así que nada ha cambiado y las demás opciones se descartaron.
round-declined-placed = La oferta de { $school } fue rechazada. Una escuela de mayor preferencia ofrece ahora un cupo.
round-declined = La oferta de { $school } fue rechazada. Solo se consideraron las escuelas de mayor preferencia.
round-kept = Nada ha cambiado: { $name } conserva la oferta de la ronda anterior.
round-moved = { $name } pasa a una escuela de mayor preferencia, y ya no tiene el cupo en { $school }.
round-new = { $name } participa por primera vez en esta ronda.
round-placed = { $name } no tenía cupo en la ronda anterior.
round-unplaced = Nada ha cambiado: { $name } tampoco tenía cupo en la ronda anterior.
round-declined-earlier = Una oferta anterior de { $schools } fue rechazada, y no se vuelve a hacer.
round-queues-last = La solicitud llegó en la ronda { $round }, y por eso va detrás de todas las anteriores.

## Cada escuela de mayor preferencia

ranked-equal = { $school }, de igual preferencia en la solicitud y puesta antes por el sorteo,
no-seats = { $school } no tiene cupos que ofrecer.
not-on-list = { $school } también figura en la solicitud, pero no pudo considerarse: la lista de solicitantes de la propia escuela no incluye a { $name }.
offers-kept = { $school } no tiene ningún cupo libre al que { $name } pueda optar.
full = { $school } está llena, con { $seats }. En su orden, todos los estudiantes que admitió van antes que { $name }.
full-this-round = { $school } está llena, con { $seats }. En su orden, todos los estudiantes que admitió en esta ronda van antes que { $name }.
full-by-reserves = { $school } está llena, con { $seats }. Admitió a { $students } con menor prioridad que { $name }, en cupos que reserva para otro grupo.
not-eligible = { $school } no tiene ningún cupo al que { $name } pueda optar.
blocks-full = { $school } ha llenado todos los cupos a los que { $name } puede optar.
claim-on-seat = { $school } tiene un cupo para el que { $name } tiene prioridad.
claim-on-free-seat = { $school } tiene un cupo libre, para el que { $name } tiene prioridad.
claim-by-rules = { $school } admitió a alguien que, según sus reglas, va después de { $name }.
claim-when-full = { $school } está llena, con { $seats }, y admitió a alguien que, según sus reglas, va después de { $name }.
waived = Se renunció a esa prioridad por consentimiento. Solo habría podido dejar fuera a otros estudiantes, y no habría dado el cupo: sin el consentimiento, { $name } tendría exactamente el mismo resultado.
waived-this-round = Se renunció a esa prioridad por consentimiento. Solo habría podido dejar fuera a otros estudiantes, y no habría dado el cupo: sin el consentimiento, { $name } tendría exactamente el mismo resultado en esta ronda.
waived-in-step = Se renunció a esa prioridad por consentimiento, en un paso en el que solo habría podido dejar fuera a otros estudiantes.
stays-with-twin = Pero se mantuvo a { $name } con un hermano o una hermana de su mismo grupo de edad, y por eso no compitió por ese cupo.
lottery-passed = { $school } dio un cupo a alguien con la misma prioridad que { $name } y un peor número de sorteo. Según estas reglas, el número de sorteo sirve para desempatar, pero no da derecho a un cupo.
lottery-waived = Solo habría podido dejar fuera a otros estudiantes, y no le habría dado el cupo a { $name }.
lottery-waived-in-step = Se dejó de lado en un paso en el que solo habría podido dejar fuera a otros estudiantes.
overridden-by-boston = Este método llena los cupos de forma definitiva con las primeras opciones, luego con las segundas, y así sucesivamente. Por eso, poner una escuela antes en la lista cuenta más que la prioridad.
overridden-by-trade = Este método permite a los estudiantes intercambiar sus prioridades, así que un cupo puede darse a alguien con menor prioridad en esa escuela.
overridden = Este método puede pasar por alto una prioridad sin pedir consentimiento, si toda asignación que la atendiera pudiera ser impugnada a su vez por otro estudiante.
kept-seats = Las ofertas de rondas anteriores ocupan { $seats }, y nunca se retiran.

## Su lugar en esa escuela, sin reglamento

standing = De { $count } { $count ->
    [one] solicitante
   *[other] solicitantes
  }, { $name } ocupa { $place }.
no-priority = { $name } no tiene allí prioridad ni puntaje, y por eso va después de todos los que sí tienen.
seats-of-group = la reserva de { $seats } para el grupo { $group }
seats-for-all = el grupo de { $seats } de acceso general
reserve-unused = Ningún estudiante del grupo entró por { $seats }; esos cupos se abren entonces a todos.
all-reserved = Todos sus cupos están reservados y se llenaron como tales.
nobody-open = No admitió a nadie en un cupo de acceso general.
last = La última persona admitida
last-this-round = La última persona admitida en esta ronda
last-to = { $last } en { $seats }
last-is = { $last } ocupa { $place }.
last-by-priority = { $last } ocupa { $place }, así que decidieron las prioridades de la escuela.
last-by-lottery = { $last } ocupa { $place }, así que decidió el sorteo.
waiting = { $name } ocupa el lugar { $place } en su lista de espera.
waiting-next = { $name } tiene el siguiente turno para { $seats }.
waiting-for = { $name } ocupa el lugar { $place } en la lista de espera para { $seats }.
unfilled-reserves = cualquier cupo reservado que su grupo deje sin llenar
group-ahead = Si uno de esos cupos queda libre, pasa primero a un estudiante del grupo que tiene allí un cupo de acceso general, y ese otro cupo queda libre en su lugar. Eso se aplica a { $students }.

## Lo mismo, con reglamento

open-seats = { $count } { $count ->
    [one] cupo
   *[other] cupos
  } de acceso general
named-seats = { $count } { $count ->
    [one] cupo
   *[other] cupos
  } de tipo «{ $block }»
reserved-seats = { $seats } de reserva para el grupo { $group }
ineligible = { $name } no puede optar a { $count ->
    [one] { $seats }, que es
   *[other] sus { $seats }, que son
  } para quien { $condition }.
handed-on = { $count ->
    [one] Un cupo de ese tipo no se ocupó, y se cuenta
   *[other] { $count } cupos de ese tipo no se ocuparon, y se cuentan
  } en el total de { $seats }.
last-seat = El último cupo se dio a alguien { $why }.
last-of-block = { $count ->
    [one] Tiene { $seats }, que
   *[other] El último de sus { $seats }
  } se dio a alguien { $why }.
has-block = Tiene { $seats }.
waiting-for-block = { $name } ocupa el lugar { $place } en la lista de espera para { $count ->
    [one] ese cupo
   *[other] esos cupos
  }.
holders-ahead = Si { $count ->
    [one] ese cupo
   *[other] uno de ellos
  } queda libre, pasa primero a un estudiante que tiene allí otro cupo, y ese otro queda libre en su lugar. Eso se aplica a { $students }.
why-guarantee = que lo tenía garantizado allí
why-first = que va antes por { $what }: { $last }, frente a { $own } de { $name }
why-first-of-equals = que empata con { $name } en todos los criterios, y va antes por { $what }: { $last }, frente a { $own } de { $name }
what-priorities = las prioridades de la propia escuela
what-lottery = el sorteo
who = que { $condition }
with-value = con { $what } { $value }
no-value = sin valor
metres = { $count } m

## Las condiciones del reglamento, tal como siguen a «quien», y sus criterios

is-guaranteed = tiene el cupo garantizado
is-late = presentó la solicitud fuera de plazo
has-sibling-offered = tiene un hermano o una hermana a quien se ofreció un cupo allí
has-yes = tiene un sí en { $what }
not = no { $condition }
not-all = no cumple lo siguiente: { $condition }
always = presenta una solicitud
never = no existe
compare = tiene { $what } { $relation ->
    [equal] igual a
    [unequal] diferente de
    [less] menor que
    [at-most] de como máximo
    [greater] mayor que
   *[at-least] de como mínimo
  } { $value }
compare-dates = tiene { $what } { $relation ->
    [equal] igual a
    [unequal] diferente de
    [less] anterior a
    [at-most] igual o anterior a
    [greater] posterior a
   *[at-least] igual o posterior a
  } { $value }
distance = distancia
of-school = { $what } de la escuela
school-id = el código de la escuela
comes-first = va primero quien { $condition }
first-where = primero aquellas donde { $condition }
order-by = por { $what }, primero { $first ->
    [earliest] la fecha más antigua
    [latest] la fecha más reciente
    [nearest] la más cercana
    [farthest] la más lejana
    [lowest] el valor más bajo
   *[highest] el valor más alto
  }

## El método

by-deferred-acceptance = Los cupos se asignaron por aceptación diferida, un método que nunca pasa por alto una prioridad.
usual-same = La aceptación diferida, el método habitual, nunca pasa por alto una prioridad. Le habría dado a { $name } el mismo resultado.
usual-other = La aceptación diferida, el método habitual, nunca pasa por alto una prioridad. Le habría dado a { $name } un cupo en { $school }.
usual-none = La aceptación diferida, el método habitual, nunca pasa por alto una prioridad. No le habría dado a { $name } ningún cupo.
loss = Los dos resultados difieren porque otros estudiantes tienen otros cupos. Eso cambia quién tiene un hermano o una hermana en cada escuela, y qué cupos quedan libres.
all-consent = Este cálculo supone que todos los estudiantes dan su consentimiento, sin importar lo que respondieron.
no-cutoff = En esta asignación se pasaron por alto algunas prioridades, así que el lugar de la última persona admitida no es un corte que asegure un cupo.
no-cutoff-lottery = En esta asignación se pasaron por alto algunos números de sorteo o prioridades, así que el lugar de la última persona admitida no es un corte que asegure un cupo.
lottery = Los empates se resolvieron por sorteo, a partir de la semilla «{ $seed }».
lottery-single = Da a cada estudiante una sola posición para todas las escuelas, y va primero la más baja.
lottery-multiple = Hay un sorteo distinto en cada escuela, y va primero la posición más baja.
lottery-family = Los hermanos comparten un mismo número de sorteo.
lottery-tickets = { $name } tuvo { $count } boletos, de los cuales contó el mejor.
