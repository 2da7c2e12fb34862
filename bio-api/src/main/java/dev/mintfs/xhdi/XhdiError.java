package dev.mintfs.xhdi;

/** XHDI's error codes. Those below -200 are -200 minus a SCSI additional sense code. */
public enum XhdiError {
  /** Any other failure. */
  GENERAL(-1),
  /** The device does not answer or holds no medium. */
  NOT_READY(-2),
  /** There is no such device. */
  UNKNOWN_DEVICE(-15),
  /** The device cannot do that. */
  INVALID_FUNCTION(-32),
  /** The device is reserved under another key. */
  RESERVED(-36),
  /** There is no such drive. */
  INVALID_DRIVE(-46),
  /** A sector could not be written. */
  WRITE_ERROR(-212),
  /** A sector could not be read. */
  READ_ERROR(-217),
  /** A sector lies outside the medium. */
  OUT_OF_RANGE(-233),
  /** The medium cannot be written. */
  WRITE_PROTECTED(-239),
  /** Another medium is in the device. */
  MEDIUM_CHANGED(-240),
  /** The medium is locked in. */
  REMOVAL_PREVENTED(-283);

  private final int number;

  XhdiError(int number) {
    this.number = number;
  }

  /** Returns the negative XHDI error number. */
  public int number() {
    return number;
  }
}
