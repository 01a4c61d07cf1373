# For HEADGATE_STORE=datastore: gcloud datastore indexes create deploy/index.yaml
# Listing runs by pipeline or state needs these. So do `overlap: skip` and `overlap: replace`.
indexes:
  - kind: HeadgateRun
    properties:
      - name: pipeline
      - name: id
        direction: desc
  - kind: HeadgateRun
    properties:
      - name: state
      - name: id
        direction: desc
  - kind: HeadgateRun
    properties:
      - name: pipeline
      - name: state
      - name: id
        direction: desc
