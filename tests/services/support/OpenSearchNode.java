import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.opensearch.common.logging.LogConfigurator;
import org.opensearch.common.settings.Settings;
import org.opensearch.env.Environment;
import org.opensearch.node.InternalSettingsPreparer;
import org.opensearch.node.Node;
import org.opensearch.transport.Netty4Plugin;

/** An OpenSearch node that takes its HTTP module from the class path. Arguments are name=value settings. */
public class OpenSearchNode extends Node {
  OpenSearchNode(Environment environment) {
    super(environment, List.of(Netty4Plugin.class), true);
  }

  public static void main(String[] arguments) throws Exception {
    Settings.Builder builder = Settings.builder();
    for (String argument : arguments) {
      String[] setting = argument.split("=", 2);
      builder.put(setting[0], setting[1]);
    }
    Settings settings = builder.build();
    LogConfigurator.configureWithoutConfig(settings);
    Path config = Path.of(settings.get("path.home"), "config");
    new OpenSearchNode(InternalSettingsPreparer.prepareEnvironment(settings, Map.of(), config, () -> "test")).start();
    Thread.currentThread().join();
  }
}
