import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;

/** Apache's own producer. Each line of input is `send <topic> <key> <value>`, `commit`, `abort` or `codec <name>`. */
public class KafkaSender {
  public static void main(String[] args) throws Exception {
    var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    KafkaProducer<String, String> producer = null;
    for (String line; (line = input.readLine()) != null; ) {
      String[] words = line.split(" ", 4);
      if (words[0].equals("send")) {
        producer.send(new ProducerRecord<>(words[1], words[2], words[3]));
        continue;
      }
      if (words[0].equals("codec")) {
        if (producer != null) producer.close(Duration.ZERO);
        Map<String, Object> settings = Map.of(
            "bootstrap.servers", args[0], "compression.type", words[1], "transactional.id", "test",
            "batch.size", 500_000, "linger.ms", 1000);
        producer = new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer());
        producer.initTransactions();
      } else {
        producer.flush();
        if (words[0].equals("commit")) producer.commitTransaction();
        else producer.abortTransaction();
      }
      producer.beginTransaction();
    }
    // Only an empty transaction is open, which a patient close would wait 30 s for.
    producer.close(Duration.ZERO);
  }
}
