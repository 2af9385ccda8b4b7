package org.vantageknn;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.lifecycle.AddLifecycleHook;
import net.jqwik.api.lifecycle.AroundPropertyHook;
import net.jqwik.api.lifecycle.PropertyExecutionResult;
import net.jqwik.api.lifecycle.PropertyExecutor;
import net.jqwik.api.lifecycle.PropertyLifecycleContext;

class FixedSeedTest {
  private static String seed = "none";

  @Property(tries = 1)
  @AddLifecycleHook(NoteSeed.class)
  void propertyWithoutSeedGetsTheFixedOne(@ForAll int unused) {
    assertThat(seed).isEqualTo(FixedSeed.SEED);
  }

  static final class NoteSeed implements AroundPropertyHook {
    @Override
    public int aroundPropertyProximity() {
      return 1;
    }

    @Override
    public PropertyExecutionResult aroundProperty(
        PropertyLifecycleContext context, PropertyExecutor property) {
      seed = context.attributes().seed().orElse("none");
      return property.execute();
    }
  }
}
