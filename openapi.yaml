info:
  description: 'Plans the replacement buses when a metro line fails. Post a scenario to `/v1/jobs`, poll
    the job, and fetch its plan.


    Units are minutes from the start of the response, kilometres, km/h and the scenario''s own currency.
    The request schemas show the clean form; numbers in quotes, whole numbers as ids and `null` for an
    optional field are read too. A key is needed once the service has been given one.'
  title: busbridge
  version: 1.1.0
security:
- apiKey: []
- {}
x-webhooks:
  job:
    post:
      summary: A job has ended
      description: Sent at least once to each receiver that the operator added with `busbridge webhooks
        add`, and signed as the Standard Webhooks specification says. A study's jobs send nothing of their
        own.
      security: []
      parameters:
      - in: header
        name: webhook-id
        required: true
        description: The same for every attempt at one event.
        schema:
          type: string
      - in: header
        name: webhook-timestamp
        required: true
        description: Of this attempt, in seconds since 1970.
        schema:
          type: string
      - in: header
        name: webhook-signature
        required: true
        description: '`v1,` and the HMAC-SHA256 of `id.timestamp.body`, in base64.'
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/JobEvent'
      responses:
        2XX:
          description: Delivered. Any other answer is tried again.
  study:
    post:
      summary: A study has ended
      description: Sent at least once to each receiver that the operator added with `busbridge webhooks
        add`, and signed as the Standard Webhooks specification says. A study's jobs send nothing of their
        own.
      security: []
      parameters:
      - in: header
        name: webhook-id
        required: true
        description: The same for every attempt at one event.
        schema:
          type: string
      - in: header
        name: webhook-timestamp
        required: true
        description: Of this attempt, in seconds since 1970.
        schema:
          type: string
      - in: header
        name: webhook-signature
        required: true
        description: '`v1,` and the HMAC-SHA256 of `id.timestamp.body`, in base64.'
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/StudyEvent'
      responses:
        2XX:
          description: Delivered. Any other answer is tried again.
paths:
  /v1/jobs:
    post:
      responses:
        '202':
          description: Accepted
          headers:
            Retry-After:
              description: While it is unfinished.
              schema:
                type: integer
            Location:
              description: The path to poll.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '400':
          $ref: '#/components/responses/Unreadable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedType'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/Forbidden'
        '422':
          $ref: '#/components/responses/Faulty'
        '429':
          $ref: '#/components/responses/QueueFull'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: Submit a scenario
      tags:
      - jobs
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Scenario'
            example:
              name: Signal failure
              stations:
              - id: A
              - id: B
              lines:
              - id: '1'
                stations:
                - A
                - B
              closures:
              - line: '1'
                from: A
                to: B
              demand:
              - from: A
                to: B
                passengers: 100
              depots:
              - id: D
                buses: 2
              bus:
                capacity: 50
                cost_per_hour: 60
                cost_per_dispatch: 100
              travel:
                loaded_kmh: 20
                empty_kmh: 30
                km:
                  A:
                    B: 3
                  D:
                    A: 2
                    B: 5
      parameters:
      - in: header
        name: Idempotency-Key
        description: Any unique text. Sent again with the same body, it stores nothing new.
        schema:
          type: string
      operationId: submit_job
    get:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/JobPage'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/Forbidden'
        '422':
          $ref: '#/components/responses/Faulty'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: List jobs, newest first
      tags:
      - jobs
      parameters:
      - in: query
        name: limit
        description: Items per page. Default 50.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
        required: false
      - in: query
        name: cursor
        description: The `next_cursor` of the page before.
        schema:
          type: string
          maxLength: 1000
        required: false
      - in: query
        name: state
        schema:
          type: string
          enum:
          - queued
          - running
          - succeeded
          - failed
          - canceled
        required: false
      - in: query
        name: since
        description: Created at or after this time.
        schema:
          type: string
          format: date-time
        required: false
      - in: query
        name: until
        description: Created at or before this time, or by the end of this date.
        schema:
          type: string
          format: date-time
        required: false
      - in: query
        name: q
        description: Part of the name, in any case.
        schema:
          type: string
          maxLength: 1000
        required: false
      - in: query
        name: studies
        description: Whether to list the jobs of studies. Default true.
        schema:
          type: boolean
        required: false
      - in: query
        name: incident_id
        description: Only this incident's first job and its re-plans.
        schema:
          type: string
          minLength: 1
          maxLength: 100
        required: false
      operationId: list_jobs
  /v1/jobs/{job_id}:
    get:
      responses:
        '200':
          description: OK
          headers:
            Retry-After:
              description: While it is unfinished.
              schema:
                type: integer
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/Forbidden'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Faulty'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: Poll a job
      tags:
      - jobs
      operationId: get_job
    parameters:
    - in: path
      name: job_id
      required: true
      schema:
        type: string
        minLength: 1
  /v1/jobs/{job_id}/scenario:
    get:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Scenario'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/Forbidden'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Faulty'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: Get the scenario as it was accepted
      tags:
      - jobs
      operationId: get_scenario
    parameters:
    - in: path
      name: job_id
      required: true
      schema:
        type: string
        minLength: 1
  /v1/jobs/{job_id}/front:
    get:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Front'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/Forbidden'
        '404':
          $ref: '#/components/responses/NotFound'
        '409':
          $ref: '#/components/responses/NoResult'
        '422':
          $ref: '#/components/responses/Faulty'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: Get the summaries of all the job's plans, and the lower bound
      tags:
      - jobs
      operationId: get_front
    parameters:
    - in: path
      name: job_id
      required: true
      schema:
        type: string
        minLength: 1
  /v1/jobs/{job_id}/plan:
    get:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Plan'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/Forbidden'
        '404':
          $ref: '#/components/responses/NotFound'
        '409':
          $ref: '#/components/responses/NoResult'
        '422':
          $ref: '#/components/responses/Faulty'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: Get the compromise plan
      description: 'With limits, it is the compromise among the plans that fit. If none does, the 404
        has the

        `nearest`.'
      tags:
      - jobs
      parameters:
      - in: query
        name: max_cost
        schema:
          type: number
          minimum: 0
          maximum: 1000000000000000000
        required: false
      - in: query
        name: max_buses
        schema:
          type: integer
          minimum: 0
          maximum: 1000000000000000000
        required: false
      - in: query
        name: max_delay
        description: In minutes.
        schema:
          type: number
          minimum: 0
          maximum: 1000000000000000000
        required: false
      - in: query
        name: cost_weight
        description: 'Default: the job''s weight.'
        schema:
          type: number
          minimum: 0
          maximum: 1000000000000
        required: false
      - in: query
        name: delay_weight
        description: 'Default: the job''s weight.'
        schema:
          type: number
          minimum: 0
          maximum: 1000000000000
        required: false
      operationId: choose_plan
    parameters:
    - in: path
      name: job_id
      required: true
      schema:
        type: string
        minLength: 1
  /v1/jobs/{job_id}/improve:
    post:
      responses:
        '202':
          description: Accepted
          headers:
            Retry-After:
              description: While it is unfinished.
              schema:
                type: integer
            Location:
              description: The path to poll.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '400':
          $ref: '#/components/responses/Unreadable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedType'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/Forbidden'
        '404':
          $ref: '#/components/responses/NotFound'
        '409':
          $ref: '#/components/responses/NoResult'
        '422':
          $ref: '#/components/responses/Faulty'
        '429':
          $ref: '#/components/responses/QueueFull'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: Search longer, from the plans that a job found
      description: 'It submits the same scenario with `effort: thorough`. The first job stays as it is.'
      tags:
      - jobs
      requestBody:
        required: false
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Improvement'
            example:
              max_seconds: 120
      parameters:
      - in: header
        name: Idempotency-Key
        description: Any unique text. Sent again with the same body, it stores nothing new.
        schema:
          type: string
      operationId: improve_job
    parameters:
    - in: path
      name: job_id
      required: true
      schema:
        type: string
        minLength: 1
  /v1/jobs/{job_id}/cancel:
    post:
      responses:
        '200':
          description: OK
          headers:
            Retry-After:
              description: While it is unfinished.
              schema:
                type: integer
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/Forbidden'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Faulty'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: Stop a job
      description: A running job keeps the best front so far. One that has ended stays as it is.
      tags:
      - jobs
      operationId: cancel_job
    parameters:
    - in: path
      name: job_id
      required: true
      schema:
        type: string
        minLength: 1
  /v1/plans/{plan_id}:
    get:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Plan'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/Forbidden'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Faulty'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: Get any plan of any front
      tags:
      - plans
      operationId: get_plan
    parameters:
    - in: path
      name: plan_id
      required: true
      schema:
        type: string
        minLength: 1
  /v1/plans/{plan_id}/orders.csv:
    get:
      responses:
        '200':
          description: OK
          content:
            text/csv:
              schema:
                type: string
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/Forbidden'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Faulty'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: Get a plan as a spreadsheet, with one row per bus and stop
      tags:
      - plans
      parameters:
      - in: query
        name: changed
        description: 'For a re-plan: only the buses with new orders, from now on. Default false.'
        schema:
          type: boolean
        required: false
      operationId: get_orders
    parameters:
    - in: path
      name: plan_id
      required: true
      schema:
        type: string
        minLength: 1
  /v1/plans/{plan_id}/gtfs.zip:
    get:
      responses:
        '200':
          description: OK
          content:
            application/zip:
              schema:
                type: string
                format: binary
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/Forbidden'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Faulty'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: Get a plan's buses as a GTFS feed
      description: The scenario needs `starts_at`, `agency` and the stations' positions.
      tags:
      - plans
      operationId: get_feed
    parameters:
    - in: path
      name: plan_id
      required: true
      schema:
        type: string
        minLength: 1
  /v1/plans/{plan_id}/alerts.pb:
    get:
      responses:
        '200':
          description: OK
          content:
            application/x-protobuf:
              schema:
                type: string
                format: binary
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/Forbidden'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Faulty'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: Get the closure and its buses as GTFS-Realtime Service Alerts
      tags:
      - plans
      operationId: get_alerts
    parameters:
    - in: path
      name: plan_id
      required: true
      schema:
        type: string
        minLength: 1
  /v1/plans/{plan_id}/alerts.json:
    get:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                type: object
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/Forbidden'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Faulty'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: Get the same alerts as JSON
      tags:
      - plans
      operationId: get_alerts_as_json
    parameters:
    - in: path
      name: plan_id
      required: true
      schema:
        type: string
        minLength: 1
  /v1/plans/{plan_id}/replan:
    post:
      responses:
        '202':
          description: Accepted
          headers:
            Retry-After:
              description: While it is unfinished.
              schema:
                type: integer
            Location:
              description: The path to poll.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '400':
          $ref: '#/components/responses/Unreadable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedType'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/Forbidden'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Faulty'
        '429':
          $ref: '#/components/responses/QueueFull'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: Plan again from now on, with the past pinned
      description: The job's `carry_on` says what the standing orders would give.
      tags:
      - plans
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Changes'
            example:
              now_minute: 10
              waiting:
              - station: A
                passengers: 80
      parameters:
      - in: header
        name: Idempotency-Key
        description: Any unique text. Sent again with the same body, it stores nothing new.
        schema:
          type: string
      operationId: replan_plan
    parameters:
    - in: path
      name: plan_id
      required: true
      schema:
        type: string
        minLength: 1
  /v1/plans/{plan_id}/situation:
    get:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Situation'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/Forbidden'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Faulty'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: Get the queues and the buses as a plan expects them at a minute
      description: A re-plan compares its counts with these.
      tags:
      - plans
      parameters:
      - in: query
        name: minute
        schema:
          type: number
          minimum: 0
          maximum: 1440
        required: true
      operationId: get_situation
    parameters:
    - in: path
      name: plan_id
      required: true
      schema:
        type: string
        minLength: 1
  /v1/plans/{plan_id}/stress:
    get:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Stress'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/Forbidden'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Faulty'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: Play a plan's orders out on many drawn days
      description: 'The same query gives the same answer. Nothing is stored. Where the days are too much
        work,

        the 422 has the `most_days` that are not.'
      tags:
      - plans
      parameters:
      - in: query
        name: days
        description: Default 100.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
        required: false
      - in: query
        name: seed
        description: Default 1.
        schema:
          type: integer
          minimum: 0
          maximum: 9007199254740991
        required: false
      - in: query
        name: demand
        description: The σ of its factors. Default 0.15; 0 is the scenario's own.
        schema:
          type: number
          minimum: 0
          maximum: 1.0
        required: false
      - in: query
        name: driving
        description: The σ of each drive's factor. Default 0.15.
        schema:
          type: number
          minimum: 0
          maximum: 1.0
        required: false
      operationId: stress_plan
    parameters:
    - in: path
      name: plan_id
      required: true
      schema:
        type: string
        minLength: 1
  /v1/plans/evaluate:
    post:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Evaluation'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '400':
          $ref: '#/components/responses/Unreadable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedType'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/Forbidden'
        '422':
          $ref: '#/components/responses/Faulty'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: Score a plan of your own, and list the rules that it breaks
      description: 'The plan needs only depots and stations. A plan from this service is valid input too:
        its

        times and loads are worked out anew. Nothing is stored.'
      tags:
      - plans
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/EvaluationRequest'
            example:
              scenario:
                name: Signal failure
                stations:
                - id: A
                - id: B
                lines:
                - id: '1'
                  stations:
                  - A
                  - B
                closures:
                - line: '1'
                  from: A
                  to: B
                demand:
                - from: A
                  to: B
                  passengers: 100
                depots:
                - id: D
                  buses: 2
                bus:
                  capacity: 50
                  cost_per_hour: 60
                  cost_per_dispatch: 100
                travel:
                  loaded_kmh: 20
                  empty_kmh: 30
                  km:
                    A:
                      B: 3
                    D:
                      A: 2
                      B: 5
              plan:
                buses:
                - depot: D
                  runs:
                  - stops:
                    - station: A
                    - station: B
      operationId: evaluate_plan
  /v1/scenarios/validate:
    post:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Validation'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '400':
          $ref: '#/components/responses/Unreadable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedType'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/Forbidden'
        '422':
          $ref: '#/components/responses/Faulty'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: Check a scenario, and see how it is understood
      tags:
      - scenarios
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Scenario'
            example:
              name: Signal failure
              stations:
              - id: A
              - id: B
              lines:
              - id: '1'
                stations:
                - A
                - B
              closures:
              - line: '1'
                from: A
                to: B
              demand:
              - from: A
                to: B
                passengers: 100
              depots:
              - id: D
                buses: 2
              bus:
                capacity: 50
                cost_per_hour: 60
                cost_per_dispatch: 100
              travel:
                loaded_kmh: 20
                empty_kmh: 30
                km:
                  A:
                    B: 3
                  D:
                    A: 2
                    B: 5
      operationId: validate_scenario
  /v1/scenarios/import:
    post:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Import'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '400':
          $ref: '#/components/responses/Unreadable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedType'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/Forbidden'
        '422':
          $ref: '#/components/responses/Faulty'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: Merge a GTFS feed and tables into a scenario
      description: '`scenario` is JSON, and may be incomplete or absent. `gtfs` is a feed''s zip, and
        the other

        files are CSV or xlsx. `readings` says how each was read, and a `FILE_reading` says otherwise.'
      tags:
      - scenarios
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              type: object
              properties:
                scenario:
                  type: string
                  format: binary
                gtfs:
                  type: string
                  format: binary
                stations:
                  type: string
                  format: binary
                depots:
                  type: string
                  format: binary
                demand:
                  type: string
                  format: binary
                km:
                  type: string
                  format: binary
                minutes:
                  type: string
                  format: binary
                gtfs_reading:
                  type: string
                  description: JSON that says how to read `gtfs`.
                stations_reading:
                  type: string
                  description: JSON that says how to read `stations`.
                depots_reading:
                  type: string
                  description: JSON that says how to read `depots`.
                demand_reading:
                  type: string
                  description: JSON that says how to read `demand`.
                km_reading:
                  type: string
                  description: JSON that says how to read `km`.
                minutes_reading:
                  type: string
                  description: JSON that says how to read `minutes`.
              additionalProperties: false
      operationId: import_files
  /v1/networks/{name}:
    put:
      responses:
        '201':
          description: Stored.
          headers:
            ETag:
              description: For `If-Match`.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NetworkSummary'
        '200':
          description: Replaced.
          headers:
            ETag:
              description: For `If-Match`.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NetworkSummary'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '400':
          $ref: '#/components/responses/Unreadable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedType'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/Forbidden'
        '412':
          $ref: '#/components/responses/Changed'
        '422':
          $ref: '#/components/responses/Faulty'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: Store or replace a network
      description: A refused request leaves the stored one whole.
      tags:
      - networks
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Network'
            example:
              stations:
              - id: A
              - id: B
              lines:
              - id: '1'
                stations:
                - A
                - B
              demand:
              - from: A
                to: B
                passengers: 100
              depots:
              - id: D
                buses: 2
              bus:
                capacity: 50
                cost_per_hour: 60
                cost_per_dispatch: 100
              travel:
                loaded_kmh: 20
                empty_kmh: 30
                km:
                  A:
                    B: 3
                  D:
                    A: 2
                    B: 5
      parameters:
      - in: header
        name: If-Match
        description: Go ahead only if the stored network still has this `ETag`.
        schema:
          type: string
      - in: header
        name: If-None-Match
        description: With `*`, go ahead only if there is no such network.
        schema:
          type: string
      operationId: put_network
    parameters:
    - in: path
      name: name
      required: true
      schema:
        type: string
        minLength: 1
    get:
      responses:
        '200':
          description: OK
          headers:
            ETag:
              description: For `If-Match`.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Network'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/Forbidden'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Faulty'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: Get a network's partial scenario
      tags:
      - networks
      parameters:
      - in: query
        name: demand
        description: Whether to send the demand, which is most of its size. Default true.
        schema:
          type: boolean
        required: false
      operationId: get_network
    delete:
      responses:
        '204':
          description: No Content
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/Forbidden'
        '404':
          $ref: '#/components/responses/NotFound'
        '412':
          $ref: '#/components/responses/Changed'
        '422':
          $ref: '#/components/responses/Faulty'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: Delete a network
      description: Jobs that named it keep their whole scenario.
      tags:
      - networks
      parameters:
      - in: header
        name: If-Match
        description: Go ahead only if the stored network still has this `ETag`.
        schema:
          type: string
      operationId: delete_network
  /v1/networks:
    get:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NetworkPage'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/Forbidden'
        '422':
          $ref: '#/components/responses/Faulty'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: List networks, by name
      tags:
      - networks
      parameters:
      - in: query
        name: limit
        description: Items per page. Default 50.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
        required: false
      - in: query
        name: cursor
        description: The `next_cursor` of the page before.
        schema:
          type: string
          maxLength: 1000
        required: false
      operationId: list_networks
  /v1/studies:
    post:
      responses:
        '202':
          description: Accepted
          headers:
            Retry-After:
              description: While it is unfinished.
              schema:
                type: integer
            Location:
              description: The path to poll.
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Study'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '400':
          $ref: '#/components/responses/Unreadable'
        '413':
          $ref: '#/components/responses/TooLarge'
        '415':
          $ref: '#/components/responses/UnsupportedType'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/Forbidden'
        '422':
          $ref: '#/components/responses/Faulty'
        '429':
          $ref: '#/components/responses/QueueFull'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: Submit one job for each combination of the values in `vary`
      tags:
      - studies
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/StudyRequest'
            example:
              scenario:
                name: Signal failure
                stations:
                - id: A
                - id: B
                lines:
                - id: '1'
                  stations:
                  - A
                  - B
                closures:
                - line: '1'
                  from: A
                  to: B
                demand:
                - from: A
                  to: B
                  passengers: 100
                depots:
                - id: D
                  buses: 2
                bus:
                  capacity: 50
                  cost_per_hour: 60
                  cost_per_dispatch: 100
                travel:
                  loaded_kmh: 20
                  empty_kmh: 30
                  km:
                    A:
                      B: 3
                    D:
                      A: 2
                      B: 5
              vary:
                strategy:
                - single
                - all_stop
      parameters:
      - in: header
        name: Idempotency-Key
        description: Any unique text. Sent again with the same body, it stores nothing new.
        schema:
          type: string
      operationId: submit_study
    get:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StudyPage'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/Forbidden'
        '422':
          $ref: '#/components/responses/Faulty'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: List studies, newest first
      tags:
      - studies
      parameters:
      - in: query
        name: limit
        description: Items per page. Default 50.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
        required: false
      - in: query
        name: cursor
        description: The `next_cursor` of the page before.
        schema:
          type: string
          maxLength: 1000
        required: false
      - in: query
        name: state
        schema:
          type: string
          enum:
          - queued
          - running
          - succeeded
          - failed
          - canceled
        required: false
      - in: query
        name: since
        description: Created at or after this time.
        schema:
          type: string
          format: date-time
        required: false
      - in: query
        name: until
        description: Created at or before this time, or by the end of this date.
        schema:
          type: string
          format: date-time
        required: false
      - in: query
        name: q
        description: Part of the name, in any case.
        schema:
          type: string
          maxLength: 1000
        required: false
      operationId: list_studies
  /v1/studies/{study_id}:
    get:
      responses:
        '200':
          description: OK
          headers:
            Retry-After:
              description: While it is unfinished.
              schema:
                type: integer
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Study'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/Forbidden'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Faulty'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: Poll a study
      tags:
      - studies
      operationId: get_study
    parameters:
    - in: path
      name: study_id
      required: true
      schema:
        type: string
        minLength: 1
  /v1/studies/{study_id}/cancel:
    post:
      responses:
        '200':
          description: OK
          headers:
            Retry-After:
              description: While it is unfinished.
              schema:
                type: integer
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Study'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '401':
          $ref: '#/components/responses/NoKey'
        '403':
          $ref: '#/components/responses/Forbidden'
        '404':
          $ref: '#/components/responses/NotFound'
        '422':
          $ref: '#/components/responses/Faulty'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: Stop every job of a study that has not ended
      tags:
      - studies
      operationId: cancel_study
    parameters:
    - in: path
      name: study_id
      required: true
      schema:
        type: string
        minLength: 1
  /healthz:
    get:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Health'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
      summary: See that this process answers
      tags:
      - operation
      operationId: get_health
      security: []
  /readyz:
    get:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Readiness'
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: See that the database and the broker answer, and that a worker is alive
      tags:
      - operation
      operationId: get_readiness
      security: []
  /metrics:
    get:
      responses:
        '200':
          description: OK
          content:
            text/plain:
              schema:
                type: string
        default:
          $ref: '#/components/responses/DEFAULT_ERROR'
        '503':
          $ref: '#/components/responses/Unavailable'
      summary: Get the whole service's metrics, for Prometheus
      tags:
      - operation
      operationId: get_metrics
      security: []
tags:
- name: jobs
  description: A job turns a scenario into plans.
- name: plans
  description: A plan gives every bus its orders.
- name: scenarios
  description: These routes store nothing.
- name: networks
  description: A network is a scenario that may lack any part, kept under a name.
- name: studies
  description: A study compares options.
- name: operation
  description: For probes and monitoring.
openapi: 3.0.3
components:
  schemas:
    Choice:
      type: object
      properties:
        label:
          type: string
        reading:
          type: object
          description: Send it as that file's reading, to make this choice.
          additionalProperties: {}
      required:
      - label
      - reading
      additionalProperties: false
    Notice:
      type: object
      properties:
        code:
          type: string
          description: A stable snake_case word.
        detail:
          type: string
          description: A sentence for a person.
        pointer:
          type: string
          description: Where in the request, by RFC 6901.
        choices:
          type: array
          description: The plausible readings of a file.
          items:
            $ref: '#/components/schemas/Choice'
      required:
      - code
      - detail
      additionalProperties: false
    PlanSummary:
      type: object
      properties:
        id:
          type: string
        job_id:
          type: string
        recommended:
          type: boolean
          description: Whether this is the job's compromise.
        cost:
          type: number
        delay_minutes:
          type: number
          description: The mean over served passengers.
        buses_used:
          type: integer
        finish_minute:
          type: number
        served:
          type: integer
        unserved:
          type: integer
        route_count:
          type: integer
          description: Different routes among its runs.
          nullable: true
        longest_wait_minutes:
          type: number
          description: Of anybody who is carried.
          nullable: true
        waited_too_long:
          type: integer
          description: Carried after `max_wait_minutes`.
          nullable: true
        berth_wait_minutes:
          type: number
          description: Of all buses together.
          nullable: true
        buses_changed:
          type: integer
          description: Standing orders whose runs differ.
          nullable: true
      required:
      - berth_wait_minutes
      - buses_changed
      - buses_used
      - cost
      - delay_minutes
      - finish_minute
      - id
      - job_id
      - longest_wait_minutes
      - recommended
      - route_count
      - served
      - unserved
      - waited_too_long
      additionalProperties: false
    Problem:
      type: object
      properties:
        type:
          type: string
        title:
          type: string
        status:
          type: integer
        detail:
          type: string
        request_id:
          type: string
          description: As in the service's log.
        errors:
          type: array
          description: 'With 422: every fault.'
          items:
            $ref: '#/components/schemas/Notice'
        nearest:
          $ref: '#/components/schemas/PlanSummary'
        readings:
          type: object
          description: 'Of a refused import: how far it got.'
          additionalProperties: {}
        most_days:
          type: integer
          description: 'Of a refused stress test: what fits.'
      required:
      - detail
      - request_id
      - status
      - title
      - type
      additionalProperties: false
    PaginationMetadata:
      type: object
      properties:
        total:
          type: integer
          description: Total number of items.
        total_pages:
          type: integer
          description: Total number of pages.
        first_page:
          type: integer
          description: First available page number.
        last_page:
          type: integer
          description: Last available page number.
        page:
          type: integer
          description: Current page number.
        previous_page:
          type: integer
          description: Previous page number.
        next_page:
          type: integer
          description: Next page number.
      additionalProperties: false
    Agency:
      type: object
      properties:
        id:
          type: string
          minLength: 1
          maxLength: 255
          description: The `agency_id` in its own feed.
        name:
          type: string
          maxLength: 1000
        url:
          type: string
          format: uri
          maxLength: 1000
        timezone:
          type: string
          description: Its IANA name, such as `Asia/Kolkata`.
        lang:
          type: string
          pattern: ^[A-Za-z]{2,3}(-[A-Za-z0-9]{1,8}){0,4}$
      additionalProperties: false
    Station:
      type: object
      properties:
        id:
          type: string
          minLength: 1
          maxLength: 100
          description: Differs from the id of every other station and depot.
        name:
          type: string
          maxLength: 1000
        lat:
          type: number
          minimum: -90
          maximum: 90
        lon:
          type: number
          minimum: -180
          maximum: 180
        berths:
          type: integer
          minimum: 1
          maximum: 2000
          description: 'In each direction. Default: `travel.berths`.'
        gtfs_stops:
          type: array
          minItems: 0
          maxItems: 1000
          description: Its stops in the agency's own feed.
          items:
            type: string
            minLength: 1
            maxLength: 255
      required:
      - id
      additionalProperties: false
    Line:
      type: object
      properties:
        id:
          type: string
          minLength: 1
          maxLength: 100
        name:
          type: string
          maxLength: 1000
        color:
          type: string
          pattern: ^#?[0-9A-Fa-f]{6}$
        gtfs_routes:
          type: array
          minItems: 0
          maxItems: 1000
          description: Its routes in the agency's own feed.
          items:
            type: string
            minLength: 1
            maxLength: 255
        stations:
          type: array
          minItems: 2
          maxItems: 5001
          description: In running order. A ring repeats its first station at the end.
          items:
            type: string
            minLength: 1
            maxLength: 100
        turnbacks:
          type: array
          minItems: 0
          maxItems: 5001
          description: 'Where trains can reverse. Default: everywhere.'
          items:
            type: string
            minLength: 1
            maxLength: 100
      required:
      - id
      - stations
      additionalProperties: false
    Closure:
      type: object
      properties:
        line:
          type: string
          minLength: 1
          maxLength: 100
        from:
          type: string
          minLength: 1
          maxLength: 100
        to:
          type: string
          minLength: 1
          maxLength: 100
          description: The same as `from` to close one station.
        all_lines:
          type: boolean
          description: Lines that share this track lose it too. Default false.
      required:
      - from
      - line
      - to
      additionalProperties: false
    Trip:
      type: object
      properties:
        from:
          type: string
          minLength: 1
          maxLength: 100
        to:
          type: string
          minLength: 1
          maxLength: 100
        passengers:
          type: number
          minimum: 0
          maximum: 5000000
        from_minute:
          type: number
          minimum: 0
          maximum: 1000000
          description: When the first passenger appears. Default 0.
        until_minute:
          type: number
          minimum: 0
          maximum: 1000000
          description: 'When the last one appears. Default: `from_minute`.'
        from_time:
          type: string
          pattern: ^\d\d?:[0-5]\d(:[0-5]\d)?$
          description: 'With `until_time`, in place of minutes: demand by the clock.'
        until_time:
          type: string
          pattern: ^\d\d?:[0-5]\d(:[0-5]\d)?$
          description: Up to `30:00`, for the small hours of the same service day.
        days:
          type: array
          minItems: 1
          maxItems: 7
          description: 'With `from_time`. Default: every day.'
          items:
            type: string
            enum:
            - mon
            - tue
            - wed
            - thu
            - fri
            - sat
            - sun
      required:
      - from
      - passengers
      - to
      additionalProperties: false
    VehicleOverrides:
      type: object
      properties:
        capacity:
          type: integer
          minimum: 1
          maximum: 10000
          description: Passengers in a full bus.
        cost_per_hour:
          type: number
          minimum: 0
          maximum: 1000000000000
        cost_per_dispatch:
          type: number
          minimum: 0
          maximum: 1000000000000
        load_factor:
          type: number
          minimum: 0
          maximum: 3
          exclusiveMinimum: true
          description: The share of `capacity` to fill. Default 1.
      additionalProperties: false
    Depot:
      type: object
      properties:
        id:
          type: string
          minLength: 1
          maxLength: 100
          description: Differs from the id of every other station and depot.
        name:
          type: string
          maxLength: 1000
        lat:
          type: number
          minimum: -90
          maximum: 90
        lon:
          type: number
          minimum: -180
          maximum: 180
        buses:
          type: integer
          minimum: 0
          maximum: 2000
        ready_minute:
          type: number
          minimum: 0
          maximum: 1000000
          description: When its buses can leave. Default 0.
        bus:
          $ref: '#/components/schemas/VehicleOverrides'
      required:
      - buses
      - id
      additionalProperties: false
    Vehicle:
      type: object
      properties:
        capacity:
          type: integer
          minimum: 1
          maximum: 10000
          description: Passengers in a full bus.
        cost_per_hour:
          type: number
          minimum: 0
          maximum: 1000000000000
        cost_per_dispatch:
          type: number
          minimum: 0
          maximum: 1000000000000
        load_factor:
          type: number
          minimum: 0
          maximum: 3
          exclusiveMinimum: true
          description: The share of `capacity` to fill. Default 1.
      required:
      - capacity
      - cost_per_dispatch
      - cost_per_hour
      additionalProperties: false
    Slowdown:
      type: object
      properties:
        from_minute:
          type: number
          minimum: 0
          maximum: 1000000
          description: For drives that start from then on.
        factor:
          type: number
          minimum: 0.1
          maximum: 10
          description: A drive takes so many times as long.
      required:
      - factor
      - from_minute
      additionalProperties: false
    Travel:
      type: object
      properties:
        loaded_kmh:
          type: number
          minimum: 0.1
          maximum: 1000
          description: Speed within a run.
        empty_kmh:
          type: number
          minimum: 0.1
          maximum: 1000
          description: Speed from the depot and between runs.
        dwell_minutes:
          type: number
          minimum: 0
          maximum: 1440
          description: Time at each stop. Default 0.
        board_seconds:
          type: number
          minimum: 0
          maximum: 60
          description: For each person who gets on. Default 0.
        alight_seconds:
          type: number
          minimum: 0
          maximum: 60
          description: For each person who gets off. Default 0.
        berths:
          type: integer
          minimum: 1
          maximum: 2000
          description: 'Buses that can stand at a stop at once. Default: any number.'
        slowdowns:
          type: array
          minItems: 0
          maxItems: 1000
          items:
            $ref: '#/components/schemas/Slowdown'
        detour_factor:
          type: number
          minimum: 0.1
          maximum: 100
          description: Road distance over straight distance. Default 1.3.
        km:
          type: object
          description: 'Road distances by id: `{"D1": {"S1": 4.2}}`.'
          additionalProperties:
            type: object
            additionalProperties:
              type: number
              minimum: 0
              maximum: 1000000
        minutes:
          type: object
          description: Driving times by id. They take precedence over `km`.
          additionalProperties:
            type: object
            additionalProperties:
              type: number
              minimum: 0
              maximum: 1000000
      required:
      - empty_kmh
      - loaded_kmh
      additionalProperties: false
    Weights:
      type: object
      properties:
        cost:
          type: number
          minimum: 0
          maximum: 1000000000000
          description: Default 1.
        delay:
          type: number
          minimum: 0
          maximum: 1000000000000
          description: Default 1.
      additionalProperties: false
    StopOrders:
      type: object
      properties:
        station:
          type: string
          minLength: 1
          maxLength: 100
      required:
      - station
      additionalProperties: false
    RunOrders:
      type: object
      properties:
        hold_until_minute:
          type: number
          minimum: 0
          maximum: 1000000
          description: The bus reaches the first stop no sooner. A multiple of 0.01.
        stops:
          type: array
          minItems: 0
          maxItems: 250000
          items:
            $ref: '#/components/schemas/StopOrders'
      required:
      - stops
      additionalProperties: false
    BusOrders:
      type: object
      properties:
        id:
          type: string
          minLength: 1
          maxLength: 110
          description: Read only where the scenario has `underway`.
        depot:
          type: string
          minLength: 1
          maxLength: 100
        leave_minute:
          type: number
          minimum: 0
          maximum: 1000000
          description: 'Default: the depot''s `ready_minute`.'
        runs:
          type: array
          minItems: 0
          maxItems: 125000
          items:
            $ref: '#/components/schemas/RunOrders'
      required:
      - depot
      - runs
      additionalProperties: false
    Orders:
      type: object
      properties:
        buses:
          type: array
          minItems: 0
          maxItems: 2000
          items:
            $ref: '#/components/schemas/BusOrders'
      required:
      - buses
      additionalProperties: false
    Options:
      type: object
      properties:
        strategy:
          type: string
          enum:
          - single
          - combined
          - all_stop
          - flexible
          - routes
          description: Default `flexible`.
        boarding:
          type: string
          enum:
          - first_come
          - even
          description: Default `first_come`.
        algorithm:
          type: string
          enum:
          - nsga2
          - nsga2_improved
          - hybrid
          description: Default `hybrid`.
        seed:
          type: integer
          minimum: 0
          maximum: 9007199254740991
          description: Default 1.
        population:
          type: integer
          minimum: 2
          maximum: 2000
          description: The default depends on `algorithm`.
        generations:
          type: integer
          minimum: 1
          maximum: 100000
          description: The default depends on `algorithm`.
        max_seconds:
          type: number
          minimum: 0
          maximum: 600
          exclusiveMinimum: true
          description: For set-up and search. Default 60.
        max_buses:
          type: integer
          minimum: 0
          maximum: 1000000
          description: 'Default: all the depots'' buses.'
        max_routes:
          type: integer
          minimum: 1
          maximum: 200
          description: 'For `routes`. Default: 4 for each section.'
        max_wait_minutes:
          type: number
          minimum: 0
          maximum: 1440
          description: 'The longest that anybody should wait. Default: no limit.'
        max_changes:
          type: integer
          minimum: 0
          maximum: 2000
          description: 'The most standing orders to change. Default: no limit.'
        holds:
          type: boolean
          description: 'Whether the search may hold a bus. Default: only under `routes`.'
        effort:
          type: string
          enum:
          - normal
          - thorough
          description: '`thorough` goes on until `max_seconds`. Default `normal`.'
        weights:
          $ref: '#/components/schemas/Weights'
        start_from:
          $ref: '#/components/schemas/Orders'
        start_from_plans:
          type: array
          minItems: 0
          maxItems: 12
          description: More plans to improve on.
          items:
            $ref: '#/components/schemas/Orders'
      additionalProperties: false
    StandingRun:
      type: object
      properties:
        hold_until_minute:
          type: number
          minimum: 0
          maximum: 1000000
          description: The bus reaches the first stop no sooner. A multiple of 0.01.
        stops:
          type: array
          minItems: 0
          maxItems: 250000
          items:
            $ref: '#/components/schemas/StopOrders'
        route:
          type: string
          minLength: 1
          maxLength: 100
          description: The sign that it carries. The same stations keep it in the re-plan.
      required:
      - stops
      additionalProperties: false
    StandingOrders:
      type: object
      properties:
        id:
          type: string
          minLength: 1
          maxLength: 110
        depot:
          type: string
          minLength: 1
          maxLength: 100
        leave_minute:
          type: number
          minimum: 0
          maximum: 1000000
          description: 'Default: the depot''s `ready_minute`.'
        runs:
          type: array
          minItems: 0
          maxItems: 125000
          items:
            $ref: '#/components/schemas/StandingRun'
        fixed_runs:
          type: integer
          minimum: 0
          maximum: 125000
          description: The runs that it has set off for. Default 0.
        free_minute:
          type: number
          minimum: 0
          maximum: 1000000
          description: It sets off for no further run before this.
        out_of_service:
          type: boolean
          description: It gets no further run, and its depot has one bus fewer.
      required:
      - depot
      - id
      - runs
      additionalProperties: false
    GaveUp:
      type: object
      properties:
        from:
          type: string
          minLength: 1
          maxLength: 100
        to:
          type: string
          minLength: 1
          maxLength: 100
        minute:
          type: number
          minimum: 0
          maximum: 1000000
          description: They leave just after this minute.
        passengers:
          type: integer
          minimum: 0
          maximum: 5000000
      required:
      - from
      - minute
      - passengers
      - to
      additionalProperties: false
    Underway:
      type: object
      properties:
        now_minute:
          type: number
          minimum: 0
          maximum: 1440
          description: No new order takes effect before it.
        buses:
          type: array
          minItems: 0
          maxItems: 2000
          description: The standing orders.
          items:
            $ref: '#/components/schemas/StandingOrders'
        gave_up:
          type: array
          minItems: 0
          maxItems: 250000
          description: Who left the queue.
          items:
            $ref: '#/components/schemas/GaveUp'
      required:
      - now_minute
      additionalProperties: false
    Scenario:
      type: object
      properties:
        name:
          type: string
          maxLength: 1000
        network:
          type: string
          minLength: 1
          maxLength: 100
          description: A stored network. The other keys are laid over it as a merge patch.
        starts_at:
          type: string
          format: date-time
          description: Minute 0. With it, stops also have clock times.
        duration_minutes:
          type: number
          minimum: 0
          maximum: 1440
          exclusiveMinimum: true
          description: How much of the demand by the clock counts.
        agency:
          $ref: '#/components/schemas/Agency'
        metadata:
          type: object
          description: The caller's own, stored and returned untouched.
          additionalProperties: {}
        stations:
          type: array
          minItems: 2
          maxItems: 5000
          items:
            $ref: '#/components/schemas/Station'
        lines:
          type: array
          minItems: 1
          maxItems: 5000
          items:
            $ref: '#/components/schemas/Line'
        closures:
          type: array
          minItems: 1
          maxItems: 20
          items:
            $ref: '#/components/schemas/Closure'
        demand:
          type: array
          minItems: 0
          maxItems: 250000
          items:
            $ref: '#/components/schemas/Trip'
        demand_factor:
          type: number
          minimum: 0
          maximum: 100
          exclusiveMinimum: true
          description: Multiplies each flow before it is rounded. Default 1.
        reopens_minute:
          type: number
          minimum: 0
          maximum: 1000000
          description: 'Nobody appears after it. Default: never.'
        depots:
          type: array
          minItems: 0
          maxItems: 200
          items:
            $ref: '#/components/schemas/Depot'
        bus:
          $ref: '#/components/schemas/Vehicle'
        travel:
          $ref: '#/components/schemas/Travel'
        time_limit_minutes:
          type: number
          minimum: 0
          maximum: 1440
          exclusiveMinimum: true
          description: Every bus finishes by then. Default 180.
        options:
          $ref: '#/components/schemas/Options'
        underway:
          $ref: '#/components/schemas/Underway'
      required:
      - bus
      - closures
      - demand
      - depots
      - lines
      - stations
      - travel
      additionalProperties: false
    JobWeights:
      type: object
      properties:
        cost:
          type: number
        delay:
          type: number
      required:
      - cost
      - delay
      additionalProperties: false
    JobOptions:
      type: object
      properties:
        strategy:
          type: string
          enum:
          - single
          - combined
          - all_stop
          - flexible
          - routes
        boarding:
          type: string
          enum:
          - first_come
          - even
        algorithm:
          type: string
          enum:
          - nsga2
          - nsga2_improved
          - hybrid
        seed:
          type: integer
        population:
          type: integer
        generations:
          type: integer
        max_seconds:
          type: number
        max_buses:
          type: integer
          nullable: true
        weights:
          $ref: '#/components/schemas/JobWeights'
        effort:
          type: string
          enum:
          - normal
          - thorough
        holds:
          type: boolean
        max_routes:
          type: integer
          description: 'Null: 4 for each section.'
          nullable: true
        max_wait_minutes:
          type: number
          nullable: true
        max_changes:
          type: integer
          nullable: true
      required:
      - algorithm
      - boarding
      - generations
      - max_buses
      - max_seconds
      - population
      - seed
      - strategy
      - weights
      additionalProperties: false
    Section:
      type: object
      properties:
        line:
          type: string
        stations:
          type: array
          items:
            type: string
      required:
      - line
      - stations
      additionalProperties: false
    Summary:
      type: object
      properties:
        sections:
          type: array
          items:
            $ref: '#/components/schemas/Section'
        flow_count:
          type: integer
        passengers:
          type: number
          description: Those who need a bus.
        ignored_passengers:
          type: number
          description: Those whose trip touches no section.
      required:
      - flow_count
      - ignored_passengers
      - passengers
      - sections
      additionalProperties: false
    Job:
      type: object
      properties:
        id:
          type: string
        name:
          type: string
          nullable: true
        state:
          type: string
          enum:
          - queued
          - running
          - succeeded
          - failed
          - canceled
        created_at:
          type: string
          format: date-time
        started_at:
          type: string
          format: date-time
          nullable: true
        finished_at:
          type: string
          format: date-time
          nullable: true
        attempts:
          type: integer
        progress:
          type: number
          description: From 0 to 1.
        options:
          $ref: '#/components/schemas/JobOptions'
        summary:
          $ref: '#/components/schemas/Summary'
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Notice'
        error:
          anyOf:
          - type: object
            nullable: true
          - $ref: '#/components/schemas/Notice'
        plan_id:
          type: string
          description: The compromise.
          nullable: true
        solve_seconds:
          type: number
          nullable: true
        stopped_by:
          type: string
          enum:
          - converged
          - generations
          - max_seconds
          - cancel
          - null
          nullable: true
        delay_gap:
          type: number
          description: 1 − lower bound ÷ the compromise's delay.
          nullable: true
        submitted_by:
          type: string
          description: The name of the key that sent it.
          nullable: true
        study_id:
          type: string
          nullable: true
        cancel_requested:
          type: boolean
        parent_plan_id:
          type: string
          description: The plan that a re-plan mends.
          nullable: true
        incident_id:
          type: string
          description: The job that its re-plans began with, or its own id.
        now_minute:
          type: number
          description: Of a re-plan.
          nullable: true
        carry_on:
          description: 'Of a re-plan that has a result: what the standing orders would give.'
          anyOf:
          - $ref: '#/components/schemas/PlanSummary'
          - type: object
            nullable: true
        links:
          type: object
          description: Name to path.
          additionalProperties:
            type: string
      required:
      - attempts
      - cancel_requested
      - carry_on
      - created_at
      - delay_gap
      - error
      - finished_at
      - id
      - incident_id
      - links
      - name
      - now_minute
      - options
      - parent_plan_id
      - plan_id
      - progress
      - solve_seconds
      - started_at
      - state
      - stopped_by
      - study_id
      - submitted_by
      - summary
      - warnings
      additionalProperties: false
    JobPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/Job'
        next_cursor:
          type: string
          nullable: true
      required:
      - items
      - next_cursor
      additionalProperties: false
    Bound:
      type: object
      properties:
        cost:
          type: number
        delay_minutes:
          type: number
          description: No plan at this cost or less has less delay.
      required:
      - cost
      - delay_minutes
      additionalProperties: false
    Front:
      type: object
      properties:
        plans:
          type: array
          description: Cheapest first.
          items:
            $ref: '#/components/schemas/PlanSummary'
        lower_bound:
          type: array
          items:
            $ref: '#/components/schemas/Bound'
          nullable: true
      required:
      - lower_bound
      - plans
      additionalProperties: false
    Route:
      type: object
      properties:
        id:
          type: string
          description: A, B, … by passengers carried. A re-plan keeps them.
        stations:
          type: array
          description: In the line's order.
          items:
            type: string
        buses:
          type: integer
        runs:
          type: integer
        passengers:
          type: integer
        first_minute:
          type: number
        last_minute:
          type: number
      required:
      - buses
      - first_minute
      - id
      - last_minute
      - passengers
      - runs
      - stations
      additionalProperties: false
    StopUse:
      type: object
      properties:
        station:
          type: string
        toward:
          type: string
          description: The section's end.
        berths:
          type: integer
          description: 'Null: any number.'
          nullable: true
        peak_buses:
          type: integer
          description: Standing and queueing at once.
        berth_wait_minutes:
          type: number
      required:
      - berth_wait_minutes
      - berths
      - peak_buses
      - station
      - toward
      additionalProperties: false
    Stop:
      type: object
      properties:
        station:
          type: string
        arrive_minute:
          type: number
        depart_minute:
          type: number
        arrive_time:
          type: string
          format: date-time
          description: With `starts_at`.
        depart_time:
          type: string
          format: date-time
          description: With `starts_at`.
        board:
          type: object
          description: By destination.
          additionalProperties:
            type: integer
      required:
      - arrive_minute
      - board
      - depart_minute
      - station
      additionalProperties: false
    Run:
      type: object
      properties:
        route:
          type: string
          description: The `id` of one of the plan's `routes`.
        hold_until_minute:
          type: number
          description: The bus reaches the first stop no sooner.
        hold_until_time:
          type: string
          format: date-time
          description: With a hold and `starts_at`.
        stops:
          type: array
          items:
            $ref: '#/components/schemas/Stop'
      required:
      - route
      - stops
      additionalProperties: false
    Bus:
      type: object
      properties:
        id:
          type: string
        depot:
          type: string
        mode:
          type: string
          enum:
          - shuttle
          - relay
          - all_stop
          - mixed
        leave_minute:
          type: number
        changed:
          type: boolean
          description: 'In a re-plan: whether it has new orders.'
        runs:
          type: array
          items:
            $ref: '#/components/schemas/Run'
      required:
      - depot
      - id
      - leave_minute
      - mode
      - runs
      additionalProperties: false
    Window:
      type: object
      properties:
        from_minute:
          type: number
        until_minute:
          type: number
        passengers:
          type: integer
      required:
      - from_minute
      - passengers
      - until_minute
      additionalProperties: false
    Flow:
      type: object
      properties:
        from:
          type: string
        to:
          type: string
        passengers:
          type: integer
        served:
          type: integer
        delay_minutes:
          type: number
          description: Null when nobody is served.
          nullable: true
        cleared_minute:
          type: number
          description: When the last one boards, if all do.
          nullable: true
        windows:
          type: array
          items:
            $ref: '#/components/schemas/Window'
      required:
      - cleared_minute
      - delay_minutes
      - from
      - passengers
      - served
      - to
      - windows
      additionalProperties: false
    Allocation:
      type: object
      properties:
        depot:
          type: string
        mode:
          type: string
          enum:
          - shuttle
          - relay
          - all_stop
          - mixed
        runs:
          type: array
          items:
            type: array
            items:
              type: string
        repeats:
          type: integer
        buses:
          type: integer
      required:
      - buses
      - depot
      - mode
      - repeats
      - runs
      additionalProperties: false
    Plan:
      type: object
      properties:
        id:
          type: string
        job_id:
          type: string
        recommended:
          type: boolean
          description: Whether this is the job's compromise.
        cost:
          type: number
        delay_minutes:
          type: number
          description: The mean over served passengers.
        buses_used:
          type: integer
        finish_minute:
          type: number
        served:
          type: integer
        unserved:
          type: integer
        route_count:
          type: integer
          description: Different routes among its runs.
          nullable: true
        longest_wait_minutes:
          type: number
          description: Of anybody who is carried.
          nullable: true
        waited_too_long:
          type: integer
          description: Carried after `max_wait_minutes`.
          nullable: true
        berth_wait_minutes:
          type: number
          description: Of all buses together.
          nullable: true
        buses_changed:
          type: integer
          description: Standing orders whose runs differ.
          nullable: true
        routes:
          type: array
          items:
            $ref: '#/components/schemas/Route'
        stops:
          type: array
          description: Each station, in each direction that buses call at it.
          items:
            $ref: '#/components/schemas/StopUse'
        buses:
          type: array
          items:
            $ref: '#/components/schemas/Bus'
        flows:
          type: array
          items:
            $ref: '#/components/schemas/Flow'
        allocation:
          type: array
          description: Buses with the same orders, grouped.
          items:
            $ref: '#/components/schemas/Allocation'
      required:
      - allocation
      - berth_wait_minutes
      - buses
      - buses_changed
      - buses_used
      - cost
      - delay_minutes
      - finish_minute
      - flows
      - id
      - job_id
      - longest_wait_minutes
      - recommended
      - route_count
      - routes
      - served
      - stops
      - unserved
      - waited_too_long
      additionalProperties: false
    Improvement:
      type: object
      properties:
        max_seconds:
          type: number
          minimum: 0
          maximum: 600
          exclusiveMinimum: true
          description: 'Default: the job''s own.'
      additionalProperties: false
    QueueCount:
      type: object
      properties:
        station:
          type: string
          minLength: 1
          maxLength: 100
        to:
          type: string
          minLength: 1
          maxLength: 100
          description: 'Default: all who wait at the station.'
        passengers:
          type: integer
          minimum: 0
          maximum: 5000000
          description: As counted now.
      required:
      - passengers
      - station
      additionalProperties: false
    BusReport:
      type: object
      properties:
        id:
          type: string
          minLength: 1
          maxLength: 110
        late_minutes:
          type: number
          minimum: 0
          maximum: 1440
          description: How far it is behind its plan.
        out_of_service:
          type: boolean
          description: It gets no further run. False puts it back.
      required:
      - id
      additionalProperties: false
    TripInMinutes:
      type: object
      properties:
        from:
          type: string
          minLength: 1
          maxLength: 100
        to:
          type: string
          minLength: 1
          maxLength: 100
        passengers:
          type: number
          minimum: 0
          maximum: 5000000
        from_minute:
          type: number
          minimum: 0
          maximum: 1000000
          description: When the first passenger appears. Default 0.
        until_minute:
          type: number
          minimum: 0
          maximum: 1000000
          description: 'When the last one appears. Default: `from_minute`.'
      required:
      - from
      - passengers
      - to
      additionalProperties: false
    DepotChange:
      type: object
      properties:
        id:
          type: string
          minLength: 1
          maxLength: 100
          description: Of a depot to change, or of one to add.
        name:
          type: string
          maxLength: 1000
        lat:
          type: number
          minimum: -90
          maximum: 90
        lon:
          type: number
          minimum: -180
          maximum: 180
        buses:
          type: integer
          minimum: 0
          maximum: 2000
        ready_minute:
          type: number
          minimum: 0
          maximum: 1000000
          description: When its buses can leave. Default 0.
        bus:
          $ref: '#/components/schemas/VehicleOverrides'
        km:
          type: object
          description: From an added depot to each station, where there are no positions.
          additionalProperties:
            type: number
            minimum: 0
            maximum: 1000000
        minutes:
          type: object
          description: As `km`, and taking precedence.
          additionalProperties:
            type: number
            minimum: 0
            maximum: 1000000
      required:
      - id
      additionalProperties: false
    Changes:
      type: object
      properties:
        now_minute:
          type: number
          minimum: 0
          maximum: 1440
          description: No earlier than the parent's own.
        now:
          type: string
          format: date-time
          description: In place of `now_minute`, where the scenario has `starts_at`.
        waiting:
          type: array
          minItems: 0
          maxItems: 10000
          items:
            $ref: '#/components/schemas/QueueCount'
        buses:
          type: array
          minItems: 0
          maxItems: 2000
          items:
            $ref: '#/components/schemas/BusReport'
        driving_factor:
          type: number
          minimum: 0.1
          maximum: 10
          description: Driving from now on, against the scenario's own times.
        reopens_minute:
          type: number
          minimum: 0
          maximum: 1000000
          description: Nobody appears after it.
        demand:
          type: array
          minItems: 0
          maxItems: 250000
          description: To add, from now on.
          items:
            $ref: '#/components/schemas/TripInMinutes'
        depots:
          type: array
          minItems: 0
          maxItems: 200
          items:
            $ref: '#/components/schemas/DepotChange'
        options:
          $ref: '#/components/schemas/Options'
        time_limit_minutes:
          type: number
          minimum: 0
          maximum: 1440
          exclusiveMinimum: true
      additionalProperties: false
    Queue:
      type: object
      properties:
        station:
          type: string
        to:
          type: string
        passengers:
          type: integer
      required:
      - passengers
      - station
      - to
      additionalProperties: false
    BusPosition:
      type: object
      properties:
        id:
          type: string
        state:
          type: string
          enum:
          - at_depot
          - to_run
          - standing_by
          - queueing
          - at_stop
          - in_service
          - done
        from:
          type: string
          description: Where it is, or last was.
          nullable: true
        to:
          type: string
          description: Where it goes next.
          nullable: true
        aboard:
          type: integer
        fixed_runs:
          type: integer
          description: The runs that it has set off for.
      required:
      - aboard
      - fixed_runs
      - from
      - id
      - state
      - to
      additionalProperties: false
    Situation:
      type: object
      properties:
        minute:
          type: number
        waiting:
          type: array
          description: One for each flow.
          items:
            $ref: '#/components/schemas/Queue'
        buses:
          type: array
          items:
            $ref: '#/components/schemas/BusPosition'
      required:
      - buses
      - minute
      - waiting
      additionalProperties: false
    Band:
      type: object
      properties:
        median:
          type: number
        p90:
          type: number
          description: Nine days in ten are no worse.
      required:
      - median
      - p90
      additionalProperties: false
    Stress:
      type: object
      properties:
        days:
          type: integer
        seed:
          type: integer
        demand:
          type: number
        driving:
          type: number
        cost:
          $ref: '#/components/schemas/Band'
        delay_minutes:
          $ref: '#/components/schemas/Band'
        unserved:
          $ref: '#/components/schemas/Band'
        longest_wait_minutes:
          $ref: '#/components/schemas/Band'
        finish_minute:
          $ref: '#/components/schemas/Band'
      required:
      - cost
      - days
      - delay_minutes
      - demand
      - driving
      - finish_minute
      - longest_wait_minutes
      - seed
      - unserved
      additionalProperties: false
    EvaluationRequest:
      type: object
      properties:
        scenario:
          $ref: '#/components/schemas/Scenario'
        plan:
          $ref: '#/components/schemas/Orders'
      required:
      - plan
      - scenario
      additionalProperties: false
    Evaluation:
      type: object
      properties:
        id:
          type: string
          description: 'Null: nothing is stored.'
          nullable: true
        job_id:
          type: string
          nullable: true
        recommended:
          type: boolean
          description: Whether this is the job's compromise.
        cost:
          type: number
        delay_minutes:
          type: number
          description: The mean over served passengers.
        buses_used:
          type: integer
        finish_minute:
          type: number
        served:
          type: integer
        unserved:
          type: integer
        route_count:
          type: integer
          description: Different routes among its runs.
          nullable: true
        longest_wait_minutes:
          type: number
          description: Of anybody who is carried.
          nullable: true
        waited_too_long:
          type: integer
          description: Carried after `max_wait_minutes`.
          nullable: true
        berth_wait_minutes:
          type: number
          description: Of all buses together.
          nullable: true
        buses_changed:
          type: integer
          description: Standing orders whose runs differ.
          nullable: true
        routes:
          type: array
          items:
            $ref: '#/components/schemas/Route'
        stops:
          type: array
          description: Each station, in each direction that buses call at it.
          items:
            $ref: '#/components/schemas/StopUse'
        buses:
          type: array
          items:
            $ref: '#/components/schemas/Bus'
        flows:
          type: array
          items:
            $ref: '#/components/schemas/Flow'
        allocation:
          type: array
          description: Buses with the same orders, grouped.
          items:
            $ref: '#/components/schemas/Allocation'
        violations:
          type: array
          items:
            $ref: '#/components/schemas/Notice'
      required:
      - allocation
      - berth_wait_minutes
      - buses
      - buses_changed
      - buses_used
      - cost
      - delay_minutes
      - finish_minute
      - flows
      - id
      - job_id
      - longest_wait_minutes
      - recommended
      - route_count
      - routes
      - served
      - stops
      - unserved
      - violations
      - waited_too_long
      additionalProperties: false
    Validation:
      type: object
      properties:
        summary:
          $ref: '#/components/schemas/Summary'
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Notice'
      required:
      - summary
      - warnings
      additionalProperties: false
    Import:
      type: object
      properties:
        scenario:
          type: object
          description: The merged scenario, which may still be incomplete.
          additionalProperties: {}
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Notice'
        readings:
          type: object
          description: How each file was read.
          additionalProperties:
            type: object
            additionalProperties: {}
      required:
      - readings
      - scenario
      - warnings
      additionalProperties: false
    NetworkTravel:
      type: object
      properties:
        loaded_kmh:
          type: number
          minimum: 0.1
          maximum: 1000
          description: Speed within a run.
        empty_kmh:
          type: number
          minimum: 0.1
          maximum: 1000
          description: Speed from the depot and between runs.
        dwell_minutes:
          type: number
          minimum: 0
          maximum: 1440
          description: Time at each stop. Default 0.
        board_seconds:
          type: number
          minimum: 0
          maximum: 60
          description: For each person who gets on. Default 0.
        alight_seconds:
          type: number
          minimum: 0
          maximum: 60
          description: For each person who gets off. Default 0.
        berths:
          type: integer
          minimum: 1
          maximum: 2000
          description: 'Buses that can stand at a stop at once. Default: any number.'
        slowdowns:
          type: array
          minItems: 0
          maxItems: 1000
          items:
            $ref: '#/components/schemas/Slowdown'
        detour_factor:
          type: number
          minimum: 0.1
          maximum: 100
          description: Road distance over straight distance. Default 1.3.
        km:
          type: object
          description: 'Road distances by id: `{"D1": {"S1": 4.2}}`.'
          additionalProperties:
            type: object
            additionalProperties:
              type: number
              minimum: 0
              maximum: 1000000
        minutes:
          type: object
          description: Driving times by id. They take precedence over `km`.
          additionalProperties:
            type: object
            additionalProperties:
              type: number
              minimum: 0
              maximum: 1000000
      additionalProperties: false
    Network:
      type: object
      properties:
        name:
          type: string
          maxLength: 1000
        network:
          type: string
          minLength: 1
          maxLength: 100
          description: A stored network. The other keys are laid over it as a merge patch.
        starts_at:
          type: string
          format: date-time
          description: Minute 0. With it, stops also have clock times.
        duration_minutes:
          type: number
          minimum: 0
          maximum: 1440
          exclusiveMinimum: true
          description: How much of the demand by the clock counts.
        agency:
          $ref: '#/components/schemas/Agency'
        metadata:
          type: object
          description: The caller's own, stored and returned untouched.
          additionalProperties: {}
        stations:
          type: array
          minItems: 0
          maxItems: 5000
          items:
            $ref: '#/components/schemas/Station'
        lines:
          type: array
          minItems: 0
          maxItems: 5000
          items:
            $ref: '#/components/schemas/Line'
        closures:
          type: array
          minItems: 0
          maxItems: 20
          items:
            $ref: '#/components/schemas/Closure'
        demand:
          type: array
          minItems: 0
          maxItems: 250000
          items:
            $ref: '#/components/schemas/Trip'
        demand_factor:
          type: number
          minimum: 0
          maximum: 100
          exclusiveMinimum: true
          description: Multiplies each flow before it is rounded. Default 1.
        reopens_minute:
          type: number
          minimum: 0
          maximum: 1000000
          description: 'Nobody appears after it. Default: never.'
        depots:
          type: array
          minItems: 0
          maxItems: 200
          items:
            $ref: '#/components/schemas/Depot'
        bus:
          $ref: '#/components/schemas/VehicleOverrides'
        travel:
          $ref: '#/components/schemas/NetworkTravel'
        time_limit_minutes:
          type: number
          minimum: 0
          maximum: 1440
          exclusiveMinimum: true
          description: Every bus finishes by then. Default 180.
        options:
          $ref: '#/components/schemas/Options'
        underway:
          $ref: '#/components/schemas/Underway'
      additionalProperties: false
    NetworkCounts:
      type: object
      properties:
        stations:
          type: integer
        lines:
          type: integer
        depots:
          type: integer
        demand:
          type: integer
          description: Rows.
      required:
      - demand
      - depots
      - lines
      - stations
      additionalProperties: false
    NetworkSummary:
      type: object
      properties:
        name:
          type: string
        updated_at:
          type: string
          format: date-time
        updated_by:
          type: string
          description: The name of the key that stored it.
          nullable: true
        missing:
          type: array
          description: The keys that a job must still bring.
          items:
            type: string
        counts:
          $ref: '#/components/schemas/NetworkCounts'
        warnings:
          type: array
          items:
            $ref: '#/components/schemas/Notice'
      required:
      - counts
      - missing
      - name
      - updated_at
      - updated_by
      - warnings
      additionalProperties: false
    NetworkPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/NetworkSummary'
        next_cursor:
          type: string
          nullable: true
      required:
      - items
      - next_cursor
      additionalProperties: false
    Vary:
      type: object
      properties:
        strategy:
          type: array
          minItems: 1
          maxItems: 200
          items:
            type: string
            enum:
            - single
            - combined
            - all_stop
            - flexible
            - routes
            description: Default `flexible`.
        max_buses:
          type: array
          minItems: 1
          maxItems: 200
          items:
            type: integer
            minimum: 0
            maximum: 1000000
            description: 'Default: all the depots'' buses.'
        algorithm:
          type: array
          minItems: 1
          maxItems: 200
          items:
            type: string
            enum:
            - nsga2
            - nsga2_improved
            - hybrid
            description: Default `hybrid`.
        seed:
          type: array
          minItems: 1
          maxItems: 200
          items:
            type: integer
            minimum: 0
            maximum: 9007199254740991
            description: Default 1.
        max_routes:
          type: array
          minItems: 1
          maxItems: 200
          items:
            type: integer
            minimum: 1
            maximum: 200
            description: 'For `routes`. Default: 4 for each section.'
        max_wait_minutes:
          type: array
          minItems: 1
          maxItems: 200
          items:
            type: number
            minimum: 0
            maximum: 1440
            description: 'The longest that anybody should wait. Default: no limit.'
        berths:
          type: array
          minItems: 1
          maxItems: 200
          items:
            type: integer
            minimum: 1
            maximum: 2000
            description: 'Buses that can stand at a stop at once. Default: any number.'
        demand_factor:
          type: array
          minItems: 1
          maxItems: 20
          items:
            type: number
            minimum: 0
            maximum: 100
            exclusiveMinimum: true
            description: Multiplies each flow before it is rounded. Default 1.
      additionalProperties: false
    StudyRequest:
      type: object
      properties:
        scenario:
          $ref: '#/components/schemas/Scenario'
        vary:
          $ref: '#/components/schemas/Vary'
      required:
      - scenario
      - vary
      additionalProperties: false
    StudyRow:
      type: object
      properties:
        job_id:
          type: string
        state:
          type: string
          enum:
          - queued
          - running
          - succeeded
          - failed
          - canceled
        options:
          $ref: '#/components/schemas/JobOptions'
        varied:
          type: object
          description: The values that the study set.
          additionalProperties: {}
        plan:
          anyOf:
          - type: object
            nullable: true
          - $ref: '#/components/schemas/PlanSummary'
      required:
      - job_id
      - options
      - plan
      - state
      - varied
      additionalProperties: false
    Study:
      type: object
      properties:
        id:
          type: string
        name:
          type: string
          nullable: true
        state:
          type: string
          enum:
          - queued
          - running
          - succeeded
          - failed
          - canceled
        created_at:
          type: string
          format: date-time
        submitted_by:
          type: string
          nullable: true
        vary:
          type: object
          additionalProperties: {}
        rows:
          type: array
          items:
            $ref: '#/components/schemas/StudyRow'
        links:
          type: object
          description: Name to path.
          additionalProperties:
            type: string
      required:
      - created_at
      - id
      - links
      - name
      - rows
      - state
      - submitted_by
      - vary
      additionalProperties: false
    StudyPage:
      type: object
      properties:
        items:
          type: array
          items:
            $ref: '#/components/schemas/Study'
        next_cursor:
          type: string
          nullable: true
      required:
      - items
      - next_cursor
      additionalProperties: false
    Health:
      type: object
      properties:
        status:
          type: string
          enum:
          - ok
      required:
      - status
      additionalProperties: false
    Readiness:
      type: object
      properties:
        status:
          type: string
          enum:
          - ok
        database:
          type: boolean
        broker:
          type: boolean
        workers:
          type: integer
          description: How many are alive.
      required:
      - broker
      - database
      - status
      - workers
      additionalProperties: false
    JobEvent:
      type: object
      properties:
        type:
          type: string
          enum:
          - job.succeeded
          - job.failed
          - job.canceled
        timestamp:
          type: string
          format: date-time
        data:
          $ref: '#/components/schemas/Job'
      required:
      - data
      - timestamp
      - type
      additionalProperties: false
    StudyEvent:
      type: object
      properties:
        type:
          type: string
          enum:
          - study.succeeded
          - study.failed
          - study.canceled
        timestamp:
          type: string
          format: date-time
        data:
          $ref: '#/components/schemas/Study'
      required:
      - data
      - timestamp
      - type
      additionalProperties: false
  responses:
    DEFAULT_ERROR:
      description: Any other error.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Unreadable:
      description: The body cannot be read, or is nested too deeply.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    TooLarge:
      description: The body is over the limit, packed or unpacked.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    UnsupportedType:
      description: The body's encoding or type is not read.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    NoKey:
      description: The service has keys, and the request has no valid one.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Forbidden:
      description: A read-only key that writes, a foreign Host, or another site's Origin.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Faulty:
      description: '`errors` lists every fault. Nothing was stored.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    QueueFull:
      description: The queue is full. Try again after `Retry-After` seconds.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Unavailable:
      description: The service is down in part, or busy. Try again after `Retry-After`.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    NotFound:
      description: There is no such thing.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    NoResult:
      description: The job has no result.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Changed:
      description: The stored network is not the one that the request expects.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
  securitySchemes:
    apiKey:
      type: http
      scheme: bearer
