export type NotificationPermission = 'granted' | 'denied' | 'default'

/** The platform's own notifications. */
export interface NotificationsPort {
  /** `denied` also where there are none. */
  permission(): Promise<NotificationPermission>
  /** Call it straight from a key press: a browser refuses to ask at any other time. */
  requestPermission(): Promise<NotificationPermission>
  show(title: string, body: string): Promise<void>
}
