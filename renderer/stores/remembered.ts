import { ref, watch, type Ref } from 'vue';

/** A value that outlives a reload of the page. */
export function remembered<T>(key: string, initial: T): Ref<T> {
  const value = ref((JSON.parse(localStorage.getItem(key) ?? 'null') as T | null) ?? initial) as Ref<T>;
  watch(value, () => localStorage.setItem(key, JSON.stringify(value.value ?? null)), { deep: true });
  return value;
}
