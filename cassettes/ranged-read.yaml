interactions:
- request:
    body: '{"query":"when does the last ferry leave"}'
    headers:
      accept:
      - application/json
      accept-encoding:
      - gzip
      content-length:
      - '42'
      content-type:
      - application/json
      host:
      - 127.0.0.1:43595
      user-agent:
      - caesar-agent
    method: POST
    uri: http://127.0.0.1:43595/v1/search
  response:
    body:
      string: '{"request_id":"3a96b333-4090-44ee-ad81-06c9cab63e29","session_id":"5bd62c2e-5867-4112-8f8f-fd40b4f68c5e","access":{"tier":"api_key","rate_limit":{"limit_rps":100,"remaining":99,"reset_at":"2026-12-21T16:40:23Z"}},"search_id":"e0b3bf57-ee4e-4835-aa48-b8c10cd6dcbe","ranking":{"mode":"standard","ranker_version":"reranked_v1","score_scope":"response_local"},"results":[{"rank":1,"doc_id":"4641b3cd-4a55-5cbc-bfa0-79eafa279a54","canonical_url":"http://127.0.0.1:40145/ferry.html","source_url":"http://127.0.0.1:40145/ferry.html","title":"Ferry","snippet":"The
        last ferry leaves at 22:40. Bicycles travel free.","score":{"value":0.6587},"metadata":{"first_seen_at":"2026-12-21T16:40:22Z","last_seen_at":"2026-12-21T16:40:22Z","last_crawled_at":"2026-12-21T16:40:22Z","extracted_at":"2026-12-21T16:40:22Z","content_digest":"sha256:7122d2d5f613e26f285218b31e874fa8851a25930075336a0500c442f0e9c605"},"passages":[{"passage_id":"b83b620d-c218-5003-8220-ed81cd1fddd6","doc_id":"4641b3cd-4a55-5cbc-bfa0-79eafa279a54","ordinal":1,"text":"#
        Ferry\n\nThe last ferry leaves at 22:40. Bicycles travel free.","section_heading":"Ferry","section_path":["Ferry"]}]}],"warnings":[],"truncated":false,"usage":{"requests":1,"bytes_returned":1244,"approx_tokens":311}}'
    headers:
      content-length:
      - '1244'
      content-type:
      - application/json
      date:
      - Mon, 21 Dec 2026 16:40:22 GMT
      x-ratelimit-limit-rps:
      - '100'
      x-ratelimit-remaining:
      - '99'
      x-ratelimit-reset:
      - '2026-12-21T16:40:23Z'
    status:
      code: 200
      message: OK
- request:
    body: '{"doc_id":"4641b3cd-4a55-5cbc-bfa0-79eafa279a54","content":{"max_chars":20,"selection":"full_document"}}'
    headers:
      accept:
      - application/json
      accept-encoding:
      - gzip
      content-length:
      - '104'
      content-type:
      - application/json
      host:
      - 127.0.0.1:43595
      user-agent:
      - caesar-agent
    method: POST
    uri: http://127.0.0.1:43595/v1/document
  response:
    body:
      string: '{"request_id":"bfc85ff2-685f-432c-a5d3-5810b7f77ef6","session_id":"3be10dbd-c592-47a5-9d42-e902cb014acc","access":{"tier":"api_key","rate_limit":{"limit_rps":100,"remaining":98,"reset_at":"2026-12-21T16:40:23Z"}},"doc":{"doc_id":"4641b3cd-4a55-5cbc-bfa0-79eafa279a54","canonical_url":"http://127.0.0.1:40145/ferry.html","source_url":"http://127.0.0.1:40145/ferry.html","title":"Ferry","first_seen_at":"2026-12-21T16:40:22Z","last_seen_at":"2026-12-21T16:40:22Z","headings":["Ferry"],"content_digest":"sha256:7122d2d5f613e26f285218b31e874fa8851a25930075336a0500c442f0e9c605","latest_capture_id":"aa0c8e71-8aa2-56a1-98eb-b9aed1d6d4d9"},"provenance":{"capture_id":"aa0c8e71-8aa2-56a1-98eb-b9aed1d6d4d9","capture_time":"2026-12-21T16:40:22Z"},"warnings":[],"capture_history":[{"capture_id":"aa0c8e71-8aa2-56a1-98eb-b9aed1d6d4d9","capture_time":"2026-12-21T16:40:22Z","content_digest":"sha256:7122d2d5f613e26f285218b31e874fa8851a25930075336a0500c442f0e9c605","content_format":"markdown"}],"content":{"selection":"full_document","format":"markdown","text":"#
        Ferry\n\nThe last fe","truncated":true,"char_count":20,"start_char":0},"passages":[{"passage_id":"b83b620d-c218-5003-8220-ed81cd1fddd6","doc_id":"4641b3cd-4a55-5cbc-bfa0-79eafa279a54","ordinal":1,"text":"#
        Ferry\n\nThe last ferry leaves at 22:40. Bicycles travel free.","section_heading":"Ferry","section_path":["Ferry"]}],"usage":{"requests":1,"bytes_returned":1441,"approx_tokens":361}}'
    headers:
      content-length:
      - '1441'
      content-type:
      - application/json
      date:
      - Mon, 21 Dec 2026 16:40:22 GMT
      x-ratelimit-limit-rps:
      - '100'
      x-ratelimit-remaining:
      - '98'
      x-ratelimit-reset:
      - '2026-12-21T16:40:23Z'
    status:
      code: 200
      message: OK
- request:
    body: '{"doc_id":"4641b3cd-4a55-5cbc-bfa0-79eafa279a54","content":{"range":{"start_char":20,"capture_id":"aa0c8e71-8aa2-56a1-98eb-b9aed1d6d4d9"},"selection":"full_document"}}'
    headers:
      accept:
      - application/json
      accept-encoding:
      - gzip
      content-length:
      - '167'
      content-type:
      - application/json
      host:
      - 127.0.0.1:43595
      user-agent:
      - caesar-agent
    method: POST
    uri: http://127.0.0.1:43595/v1/document
  response:
    body:
      string: '{"request_id":"511345bb-51b6-49f8-8f7b-a3459ed6b9cc","session_id":"758e7129-5098-4a0e-830c-a0edb6b78115","access":{"tier":"api_key","rate_limit":{"limit_rps":100,"remaining":97,"reset_at":"2026-12-21T16:40:23Z"}},"doc":{"doc_id":"4641b3cd-4a55-5cbc-bfa0-79eafa279a54","canonical_url":"http://127.0.0.1:40145/ferry.html","source_url":"http://127.0.0.1:40145/ferry.html","title":"Ferry","first_seen_at":"2026-12-21T16:40:22Z","last_seen_at":"2026-12-21T16:40:22Z","headings":["Ferry"],"content_digest":"sha256:7122d2d5f613e26f285218b31e874fa8851a25930075336a0500c442f0e9c605","latest_capture_id":"aa0c8e71-8aa2-56a1-98eb-b9aed1d6d4d9"},"provenance":{"capture_id":"aa0c8e71-8aa2-56a1-98eb-b9aed1d6d4d9","capture_time":"2026-12-21T16:40:22Z"},"warnings":[],"capture_history":[{"capture_id":"aa0c8e71-8aa2-56a1-98eb-b9aed1d6d4d9","capture_time":"2026-12-21T16:40:22Z","content_digest":"sha256:7122d2d5f613e26f285218b31e874fa8851a25930075336a0500c442f0e9c605","content_format":"markdown"}],"content":{"selection":"full_document","format":"markdown","text":"rry
        leaves at 22:40. Bicycles travel free.\n","truncated":false,"char_count":43,"start_char":20},"passages":[{"passage_id":"b83b620d-c218-5003-8220-ed81cd1fddd6","doc_id":"4641b3cd-4a55-5cbc-bfa0-79eafa279a54","ordinal":1,"text":"#
        Ferry\n\nThe last ferry leaves at 22:40. Bicycles travel free.","section_heading":"Ferry","section_path":["Ferry"]}],"usage":{"requests":1,"bytes_returned":1465,"approx_tokens":367}}'
    headers:
      content-length:
      - '1465'
      content-type:
      - application/json
      date:
      - Mon, 21 Dec 2026 16:40:22 GMT
      x-ratelimit-limit-rps:
      - '100'
      x-ratelimit-remaining:
      - '97'
      x-ratelimit-reset:
      - '2026-12-21T16:40:23Z'
    status:
      code: 200
      message: OK
version: 1
