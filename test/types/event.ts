export interface Event {
  delay: number;
  air_time: number | null;
  city: string;
  at: Date;
  request: { latency: number; path: string };
}

export declare const event: Event;
