import type { NotificationsPort } from '@safe-cli/core'

/** Safari on a phone has none, except for a page on the home screen. */
const isAvailable = (): boolean => typeof Notification !== 'undefined'

export const browserNotifications: NotificationsPort = {
  permission: async () => (isAvailable() ? Notification.permission : 'denied'),
  requestPermission: async () => (isAvailable() ? Notification.requestPermission() : 'denied'),
  async show(title, body) {
    try {
      new Notification(title, { body }).addEventListener('click', () => window.focus())
    } catch (error) {
      // On Android only a service worker may show one.
      const registration = await navigator.serviceWorker?.getRegistration()
      if (!registration) throw error
      await registration.showNotification(title, { body })
    }
  },
}
