export interface Token {
  /** Unset for a token that was handed out beforehand, which any TPP may use. */
  tppId?: string;
  scope: string;
  resourceId?: string;
  expiresAt: number;
}

export interface Code extends Token {
  clientId: string;
  redirectUri: string;
  challenge: string | null;
  challengeMethod: string;
  used: boolean;
}
