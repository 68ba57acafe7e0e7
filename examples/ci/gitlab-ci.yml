# Save as .gitlab-ci.yml, in a repository that has targets/ and depends on psd2-conformance.
# Make each ${NAME} in the target files a masked CI/CD variable.
stages: [test, report]

default:
  image: node:22
  before_script:
    - npm ci

shard:
  stage: test
  parallel: 3
  script:
    - >-
      npx --no-install psd2-conformance run targets/ --shard "$CI_NODE_INDEX/$CI_NODE_TOTAL" --seed "$CI_PIPELINE_IID"
      --report har --out "shards/$CI_NODE_INDEX"
  # These are verdicts, which merge gives again for the whole.
  allow_failure:
    exit_codes: [1, 3]
  artifacts:
    when: always
    paths: [shards/]
    expire_in: 3 days

merge:
  stage: report
  when: always
  script:
    - npx --no-install psd2-conformance merge shards --out reports
  cache:
    key: allure-history
    paths: [reports/*/allure-history.jsonl]
    when: always
  artifacts:
    when: always
    paths: [reports/]
    reports:
      junit: reports/*/junit.xml
