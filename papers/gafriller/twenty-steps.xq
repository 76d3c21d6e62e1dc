(: Ten steps down, three up and seven down. :)
/works/halls/hall/machine/manual/chapter/steps/step/steps/step
  /../../..
  /step/steps/step/para/warning/term/text()
