import { Admin } from "@platformatic/kafka";
import { brokerSaid } from "./failures.ts";
import { describeTopic, type KafkaSettings, Link, topicNames } from "./link.ts";

export interface TopicState {
  topic: string;
  partitions: number;
  created: boolean;
}

/** Creates those of the configured topics that are missing, with the broker's own replication and retention. */
export async function ensureTopics(settings: KafkaSettings): Promise<TopicState[]> {
  const link = new Link(settings, (options) => new Admin(options));
  const states: TopicState[] = [];
  try {
    for (const topic of new Set(topicNames(settings))) {
      let created = false;
      const partitions = await link.request(`create ${topic}`, async (admin) => {
        if (!created && !(await describeTopic(admin, topic))) {
          try {
            await admin.createTopics({ topics: [topic], partitions: settings.partitions });
            created = true;
          } catch (error) {
            if (!brokerSaid(error, "TOPIC_ALREADY_EXISTS")) throw error;
          }
        }
        const found = await describeTopic(admin, topic);
        if (!found) throw new Error("the brokers do not list it yet");
        return found.partitionsCount;
      });
      states.push({ topic, partitions, created });
    }
    return states;
  } finally {
    await link.close();
  }
}
